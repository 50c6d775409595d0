shop:
  name: Crumb & Crust
  greeting: Fresh bread from 7:00
db:
  host:
    value: localhost
    _metadata:
      description: Where the orders database runs
  port:
    value: 5432
    _metadata: { type: port }
  user: shop
  url: 'postgres://{{db.host}}:{{db.port}}/orders'
log:
  level:
    value: info
    _metadata: { enum: [debug, info, warn] }
