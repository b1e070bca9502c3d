# fleetfit on a Citus coordinator with two workers. Write .env as docker-compose.yml shows, and from that folder run:
#   docker compose --env-file .env --file packaging/citus/compose.yml up --build
name: fleetfit-citus

x-login: &login
  DATABASE_URL: postgres://fleetfit@coordinator/fleetfit
  PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}

x-node: &node
  image: citusdata/citus:13.2.0
  # With this level a shard can be moved while it is written to.
  command: [postgres, -c, wal_level=logical, -c, max_connections=300]
  environment:
    POSTGRES_USER: fleetfit
    POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    # With which the nodes log in to each other.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
  restart: unless-stopped

services:
  coordinator:
    <<: *node
    volumes: ["coordinator:/var/lib/postgresql/data"]
  worker1:
    <<: *node
    volumes: ["worker1:/var/lib/postgresql/data"]
  worker2:
    <<: *node
    volumes: ["worker2:/var/lib/postgresql/data"]

  # This and the next run at each start, and change nothing after the first.
  join:
    image: citusdata/citus:13.2.0
    environment: *login
    command:
      - psql
      - postgres://fleetfit@coordinator/fleetfit
      - --set=ON_ERROR_STOP=1
      - --command=SELECT citus_set_coordinator_host('coordinator', 5432)
      - --command=SELECT citus_add_node('worker1', 5432)
      - --command=SELECT citus_add_node('worker2', 5432)
    depends_on:
      coordinator: { condition: service_healthy }
      worker1: { condition: service_healthy }
      worker2: { condition: service_healthy }

  shard:
    build: ../..
    environment: *login
    command: [shard]
    depends_on:
      join: { condition: service_completed_successfully }

  fleetfit:
    build: ../..
    environment:
      <<: *login
      FLEETFIT_ADMIN_KEY: ${FLEETFIT_ADMIN_KEY:?set it in .env}
      FLEETFIT_DEMO: ${FLEETFIT_DEMO:-false}
    ports:
      - "127.0.0.1:8080:8080"
    depends_on:
      shard: { condition: service_completed_successfully }
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 90s

volumes:
  coordinator:
  worker1:
  worker2:
