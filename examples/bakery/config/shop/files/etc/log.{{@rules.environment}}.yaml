level: <<log.level>>
banner: <<shop.name>> - <<shop.greeting>>
