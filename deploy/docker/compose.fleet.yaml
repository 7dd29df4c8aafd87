# Two replicas on two NVIDIA GPUs, with HAProxy, PostgreSQL, Prometheus and Grafana. Run secrets.sh
# first. With one GPU, set GASWORKS_SECOND_GPU=0; with none, add compose.fleet.cpu.yaml.
name: gasworks-fleet

x-replica: &replica
  image: gasworks:local
  # TLS ends at HAProxy, and no replica publishes a port.
  environment:
    GASWORKS_INSECURE: "1"
    GASWORKS_TOKEN_FILE: /etc/gasworks/tokens
    GASWORKS_DATABASE: postgresql://gasworks@postgres/gasworks
  env_file: [secrets/database.env]
  # HAProxy and Prometheus find every replica by this name.
  networks: {default: {aliases: [replicas]}}
  volumes:
    - {type: bind, source: ./secrets/server, target: /etc/gasworks, read_only: true,
       bind: {create_host_path: false}}
  depends_on: {postgres: {condition: service_healthy}}
  ulimits:
    nofile: 65536
  # The server needs --drain-seconds plus 8 seconds to stop.
  stop_grace_period: 35s
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  first:
    <<: *replica
    build: {context: ../.., dockerfile: deploy/docker/Dockerfile}
    hostname: first
    deploy:
      resources:
        reservations:
          devices:
            - {driver: nvidia, device_ids: ["0"], capabilities: [gpu, compute, graphics, utility]}

  second:
    <<: *replica
    pull_policy: never
    hostname: second
    deploy:
      resources:
        reservations:
          devices:
            - {driver: nvidia, device_ids: ["${GASWORKS_SECOND_GPU:-1}"],
               capabilities: [gpu, compute, graphics, utility]}

  haproxy:
    image: haproxy:2.6
    command: [-f, /usr/local/etc/haproxy/fleet.cfg]
    environment:
      GASWORKS_REPLICAS: replicas:50051
    ports: ["${GASWORKS_PUBLISH:-127.0.0.1}:50051:50051"]
    volumes:
      - ../haproxy:/usr/local/etc/haproxy:ro
      - ./secrets/server/cert.pem:/etc/gasworks/tls.crt:ro
      - ./secrets/server/key.pem:/etc/gasworks/tls.crt.key:ro
    restart: unless-stopped
    cap_drop: [ALL]

  postgres:
    image: postgres:15
    command: [-c, max_wal_size=4GB]
    environment:
      POSTGRES_USER: gasworks
    env_file: [secrets/database.env]
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, which is closed while the image sets up a new database.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=gasworks]
      interval: 2s
      retries: 30
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v2.42.0
    volumes:
      - ../monitoring/prometheus.fleet.yml:/etc/prometheus/prometheus.yml:ro
      - ../monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - metrics:/prometheus
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    extends: {file: compose.yaml, service: grafana}

secrets:
  grafana: {file: secrets/grafana}

volumes:
  database:
  metrics:
