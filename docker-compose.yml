# Index Desk behind your own TLS proxy. Settings come from .env; see .env.example and docs/production.md.
name: indexdesk

x-service: &service
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "5"}

x-app: &app
  <<: *service
  build: .
  init: true
  read_only: true
  tmpfs: ["/tmp:mode=1777"]
  environment:
    DATABASE_URL: postgresql://indexdesk:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/indexdesk
    CELERY_BROKER_URL: redis://:${REDIS_PASSWORD:?Set it in .env}@redis:6379/0
    INDEXDESK_SECRET_KEY: ${INDEXDESK_SECRET_KEY:?Set it in .env}
    INDEXDESK_ALLOWED_HOSTS: ${INDEXDESK_ALLOWED_HOSTS:?Set it in .env}
    INDEXDESK_BEHIND_TLS: ${INDEXDESK_BEHIND_TLS:-true}
    INDEXDESK_COOKIE_PREFIX: indexdesk
    INDEXDESK_HEARTBEAT_FILE: /tmp/heartbeat
    INDEXDESK_APPROVAL_QUORUM: ${INDEXDESK_APPROVAL_QUORUM:-}
    INDEXDESK_SMTP_URL: ${INDEXDESK_SMTP_URL:-}
    INDEXDESK_MAIL_FROM: ${INDEXDESK_MAIL_FROM:-}
    INDEXDESK_LOCKOUT_ATTEMPTS: ${INDEXDESK_LOCKOUT_ATTEMPTS:-}
    INDEXDESK_LOCKOUT_MINUTES: ${INDEXDESK_LOCKOUT_MINUTES:-}
    INDEXDESK_API_REQUESTS_A_MINUTE: ${INDEXDESK_API_REQUESTS_A_MINUTE:-}
    INDEXDESK_LOG_LEVEL: ${INDEXDESK_LOG_LEVEL:-}
  depends_on:
    setup: {condition: service_completed_successfully}

x-celery: &celery
  <<: *app
  # A worker touches the file while it reaches the database; beat does with each message that it sends.
  healthcheck:
    test: ["CMD-SHELL", "find /tmp/heartbeat -mmin -1 | grep -q ."]
    interval: 15s
    start_period: 60s

services:
  postgres:
    <<: *service
    image: postgres:18
    user: postgres
    shm_size: 256mb
    # The last three settings end the session of a dead worker or machine, so that its job is recovered.
    command:
      - postgres
      - --port=5432
      - --shared_buffers=256MB
      - --work_mem=32MB
      - --jit=off
      - --client_connection_check_interval=1s
      - --tcp_keepalives_idle=60
      - --tcp_keepalives_interval=10
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C --locale-provider=builtin --builtin-locale=C.UTF-8
    configs: [{source: database, target: /docker-entrypoint-initdb.d/indexdesk.sql}]
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--port=5432", "--username=indexdesk"]
      interval: 5s
      start_period: 60s

  redis:
    <<: *service
    image: redis:7
    user: redis
    command: ["redis-server", "--port", "6379", "--appendonly", "yes", "--requirepass", "${REDIS_PASSWORD:?Set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    volumes: ["redis:/data"]
    healthcheck:
      test: ["CMD-SHELL", "redis-cli -p 6379 ping | grep -q PONG"]
      interval: 5s

  setup:
    <<: *app
    restart: "no"
    command: ["indexdesk", "setup"]
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}

  web:
    <<: *app
    command: ["indexdesk", "serve", "web", "--bind=0.0.0.0:8000"]
    ports: ["127.0.0.1:${INDEXDESK_PORT:-8000}:8000"]
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *celery
    command: ["indexdesk", "serve", "worker", "default"]
    deploy:
      replicas: ${INDEXDESK_WORKERS:-2}

  worker-background:
    <<: *celery
    command: ["indexdesk", "serve", "worker", "background"]

  worker-close:
    <<: *celery
    command: ["indexdesk", "serve", "worker", "close"]

  beat:
    <<: *celery
    command: ["indexdesk", "serve", "beat"]

configs:
  # Run once, on an empty volume. With no password, the superuser can connect only from inside its own container.
  database:
    content: |
      \getenv password POSTGRES_PASSWORD
      CREATE ROLE indexdesk LOGIN PASSWORD :'password';
      CREATE DATABASE indexdesk OWNER indexdesk;
      ALTER ROLE postgres PASSWORD NULL;

volumes:
  postgres:
  redis:
