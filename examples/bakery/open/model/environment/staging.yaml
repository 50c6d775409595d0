db:
  host: db.staging.example.com
