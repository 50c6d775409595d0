db:
  host: db1.example.com
