requires: '2.2'
modelDirs: [model]
rules:
  environment: { values: [staging, production], default: staging }
