site:
  domain: shop.example.com
  gzip: yes
upstreams:
  - { host: 192.0.2.11, port: 9001, weight: 3 }
  - { host: 192.0.2.12, port: 9001 }
db:
  host: db.example.com
services.orders.replicas: 4
