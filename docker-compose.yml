# Put two secrets in a file named .env beside this one, then run `docker compose up --build`:
#   printf 'POSTGRES_PASSWORD=%s\nFLEETFIT_ADMIN_KEY=%s\n' "$(openssl rand -hex 24)" "$(openssl rand -hex 24)" > .env
services:
  fleetfit:
    build: .
    environment:
      DATABASE_URL: postgres://fleetfit@postgres/fleetfit
      PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      FLEETFIT_ADMIN_KEY: ${FLEETFIT_ADMIN_KEY:?set it in .env}
      FLEETFIT_DEMO: ${FLEETFIT_DEMO:-false}
    ports:
      - "127.0.0.1:8080:8080"
    depends_on:
      postgres:
        condition: service_healthy
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 90s

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: fleetfit
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - data:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the image's first start runs a passing server on the socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=fleetfit]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  data:
