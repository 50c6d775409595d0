services:
  api:
    image: {{api.image}}
    env_file: .env
    environment:
      API_VERSION: {{api.version}}
      MOTD: {{api.motd}}
    ports:
      - {{upstreams.0.port}}:8080
