# Riskweb for an agency. docs/deployment.md has the variables, and the TLS proxy that goes in front.
name: riskweb

x-riskweb: &riskweb
  build: .
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    RISKWEB_SECRET_KEY: ${RISKWEB_SECRET_KEY:?set it in .env}
    RISKWEB_ALLOWED_HOSTS: ${RISKWEB_ALLOWED_HOSTS:?set it in .env}
    RISKWEB_URL: ${RISKWEB_URL:-}
    RISKWEB_DATA: /data
    DATABASE_URL: postgresql://riskweb@postgres:5432/riskweb
    # Apart from the URL, so that it may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    REDIS_URL: redis://redis:6379/0
    EMAIL_URL: ${EMAIL_URL:-}
    RISKWEB_MAIL_FROM: ${RISKWEB_MAIL_FROM:-}
    RISKWEB_API_RATE: ${RISKWEB_API_RATE:-}
    RISKWEB_HSTS_SECONDS: ${RISKWEB_HSTS_SECONDS:-}
    RISKWEB_LOG: ${RISKWEB_LOG:-}
    RISKWEB_WORKER_SILENCE: ${RISKWEB_WORKER_SILENCE:-}
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}
  logging:
    driver: local

x-after-migration: &after-migration
  migrate:
    condition: service_completed_successfully
  redis:
    condition: service_healthy

services:
  migrate:
    <<: *riskweb
    command: [riskweb, migrate]
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *riskweb
    command: [gunicorn, --config, "python:riskweb.gunicorn", --bind, "0.0.0.0:8000"]
    depends_on: *after-migration
    restart: unless-stopped
    stop_grace_period: 35s
    # For the proxy alone: Riskweb believes what it says about TLS.
    ports: ["127.0.0.1:${RISKWEB_PORT:-8000}:8000"]
    volumes: ["uploads:/data"]
    healthcheck:
      test: [CMD, riskweb, health, web, --port, "8000"]
      interval: 15s
      timeout: 15s
      start_period: 30s

  worker:
    <<: *riskweb
    command: [riskweb, worker, --concurrency, "${RISKWEB_RUNS_AT_ONCE:-2}"]
    depends_on: *after-migration
    restart: unless-stopped
    stop_grace_period: 2m
    # On a shared host, pages come first.
    cpu_shares: 128
    healthcheck:
      test: [CMD, riskweb, health, worker]
      interval: 1m
      timeout: 30s
      start_period: 1m

  postgres:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: riskweb
      POSTGRES_DB: riskweb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, which is still closed while the image sets a new database up.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, riskweb]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    # It only wakes workers and counts requests, so it keeps nothing.
    command: [redis-server, --port, "6379", --save, "", --appendonly, "no"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s

volumes:
  database:
  uploads:
