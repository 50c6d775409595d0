db.host: 127.0.0.1
log.level: debug
