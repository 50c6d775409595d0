modelDirs: [open/model, sensitive/model]
configDir: config/shop
rules:
  environment:
    values: [test, staging, production]
    default: test
  developer: {}
secrets: { mode: '0600' }
