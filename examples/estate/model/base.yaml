site:
  domain: shop.localhost
  port: { value: 8080, _metadata: { type: port } }
  gzip: { value: no, _metadata: { type: boolean } }
upstreams:
  - { host: 127.0.0.1, port: 9001, weight: null }
api:
  image: 'example/orders-api:{{api.version}}'
  version: { value: 1.10, _metadata: { type: string } }
  java: 21
  motd: 'Café opens at 7: come early #fresh'
db:
  host: db
  name: orders
  user: orders
  # Made up, and awkward on purpose.
  password: 'p@ss "word" #1'
  url: 'jdbc:postgresql://{{db.host}}:5432/{{db.name}}'
services:
  _metadata: { each: { replicas: 1 } }
  orders: { image: '{{api.image}}', port: 9001 }
  search: { image: 'example/search:2.4', port: 9200 }
