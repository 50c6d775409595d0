modelDirs: [model]
rules:
  environment: { values: [development, staging, production], default: development }
  developer: { env: [USER, USERNAME], when: { environment: [development] } }
secrets: { mode: '0600' }
apps:
  api: { configDir: config/api, targetDir: out/api }
  proxy: { configDir: config/proxy, targetDir: out/proxy }
  deploy:
    configDir: config/k8s
    targetDir: 'out/deploy/{{@rules.environment}}'
    matrix: { environment: [staging, production] }
