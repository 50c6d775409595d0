database: postgres://{{db.host}}:{{db.port}}/shop
tls: {{tls}}
workers: {{workers}}
