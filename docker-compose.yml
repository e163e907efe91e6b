# A cluster on one machine; docs/cluster.md says how to use it. The three secrets come from the environment or from .env.
x-secrets: &secrets
  PBNSTAC_TOKEN: ${PBNSTAC_TOKEN:?set it to a long random text}
  PBNSTAC_REDIS_PASSWORD: ${PBNSTAC_REDIS_PASSWORD:?set it to a long random text}

x-silo: &silo
  image: pbnstac
  environment: *secrets
  restart: unless-stopped
  stop_grace_period: 45s
  depends_on:
    redis:
      condition: service_healthy
  healthcheck:
    # The image has no curl.
    test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/9464 && printf 'GET /health/ready HTTP/1.0\\r\\n\\r\\n' >&3 && grep -q '200 OK' <&3"]
    interval: 10s
    start_period: 60s

services:
  redis:
    image: redis:7-alpine
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --save, "",
      --maxmemory, 4gb, --maxmemory-policy, noeviction, --requirepass, "${PBNSTAC_REDIS_PASSWORD}"]
    environment:
      REDISCLI_AUTH: ${PBNSTAC_REDIS_PASSWORD}
    volumes: [redis:/data]
    restart: unless-stopped
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s

  learner:
    <<: *silo
    build: .
    command: silo --redis redis:6379 --role learner --listen 0.0.0.0 --silo-port 11111 --gateway-port 30000 --metrics-port 9464

  # docker compose up --detach --scale simulator=8
  simulator:
    <<: *silo
    command: silo --redis redis:6379 --role simulator --threads 2 --listen 0.0.0.0 --silo-port 11111 --gateway-port 30000 --metrics-port 9464

  # docker compose run --rm --user "$(id -u)" client train examples/myeloid.bnet --cluster redis:6379
  client:
    image: pbnstac
    profiles: [client]
    environment: *secrets
    volumes: [.:/work]

  prometheus:
    image: prom/prometheus:v2.53.0
    volumes: [./deploy/prometheus:/etc/prometheus:ro, prometheus:/prometheus]
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:11.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it to the password for the user admin}
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped

volumes:
  redis:
  prometheus:
