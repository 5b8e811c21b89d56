# Stateless replicas behind nginx. docs/operations.md says how to run it.
services:
  siru:
    build:
      context: .
      dockerfile: services/deploy/Dockerfile
    environment:
      - SIRU_TOKEN
      - OTEL_EXPORTER_OTLP_ENDPOINT
    deploy:
      replicas: ${SIRU_REPLICAS:-2}
      resources:
        limits:
          memory: 2g
    healthcheck:
      test: ["CMD", "dotnet", "Siru.Server.dll", "health"]
      interval: 10s
      timeout: 12s
      start_period: 10s
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    restart: unless-stopped

  balancer:
    image: nginxinc/nginx-unprivileged:1.28-alpine
    volumes:
      - ./services/deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro
    ports:
      - "${SIRU_BIND:-127.0.0.1}:5080:5080"
      - "${SIRU_BIND:-127.0.0.1}:5081:5081"
    depends_on:
      siru:
        condition: service_healthy
    healthcheck:
      test: ["CMD", "nc", "-z", "127.0.0.1", "5080"]
      interval: 10s
    restart: unless-stopped
