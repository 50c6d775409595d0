db:
  host: db.staging.example.com
  port: 5432
smtp:
  host: smtp.example.com
tls:
  value: true
  _metadata: { final: true }
