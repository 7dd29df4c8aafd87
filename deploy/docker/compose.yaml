# One server on one NVIDIA GPU, with Prometheus and Grafana. Run secrets.sh first.
name: gasworks

services:
  gasworks:
    image: gasworks:local
    build: {context: ../.., dockerfile: deploy/docker/Dockerfile}
    environment:
      GASWORKS_TOKEN_FILE: /etc/gasworks/tokens
      GASWORKS_TLS_CERT: /etc/gasworks/cert.pem
      GASWORKS_TLS_KEY: /etc/gasworks/key.pem
    ports: ["${GASWORKS_PUBLISH:-127.0.0.1}:50051:50051"]
    volumes:
      - state:/var/lib/gasworks
      # The whole folder, because a file that is mounted alone stays the old one when it is replaced.
      - type: bind
        source: ./secrets/server
        target: /etc/gasworks
        read_only: true
        bind: {create_host_path: false}
    ulimits:
      nofile: 65536
    # The server needs --drain-seconds plus 8 seconds to stop.
    stop_grace_period: 35s
    restart: unless-stopped
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    deploy:
      resources:
        reservations:
          devices:
            - {driver: nvidia, count: 1, capabilities: [gpu, compute, graphics, utility]}

  prometheus:
    image: prom/prometheus:v2.42.0
    volumes:
      - ../monitoring/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - metrics:/prometheus
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:10.4.2
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /run/secrets/grafana
    secrets: [grafana]
    volumes: [../monitoring/grafana:/etc/grafana/provisioning:ro]
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped

secrets:
  grafana: {file: secrets/grafana}

volumes:
  state:
  metrics:
