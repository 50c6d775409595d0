extends: { git: ../platform, ref: main } # Yours is an https or ssh URL
modelDirs: [model]
apps:
  shop:
    configDir: config
    targetDir: 'deploy/{{@rules.environment}}'
    matrix: [environment]
