site.domain: staging.shop.example.com
db.host: db.staging.example.com
