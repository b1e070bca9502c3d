FROM rust:1-bookworm AS build
RUN apt-get update \
    && apt-get install --yes --no-install-recommends cmake libclang-dev \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /src
COPY . .
# The caches spare a rebuild the minutes that the solver takes to compile.
RUN --mount=type=cache,target=/usr/local/cargo/registry \
    --mount=type=cache,target=/src/target \
    cargo build --release --locked \
    && install --strip target/release/fleetfit /usr/local/bin/fleetfit

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates libstdc++6 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin fleetfit
COPY --from=build /usr/local/bin/fleetfit /usr/local/bin/fleetfit
USER 10001
# The image has no PostgreSQL of its own: give it DATABASE_URL.
ENV FLEETFIT_LISTEN=0.0.0.0:8080
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["fleetfit", "health"]
ENTRYPOINT ["fleetfit"]
CMD ["serve"]
