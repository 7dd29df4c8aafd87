# One server on one NVIDIA GPU, with Prometheus and Grafana. Run secrets.sh first.
name: gasworks

services:
  gasworks:
    image: gasworks:0.1.0
    build: {context: ../.., dockerfile: deploy/docker/Dockerfile}
    environment:
      GASWORKS_TOKEN_FILE: /run/secrets/tokens
      GASWORKS_TLS_CERT: /run/secrets/cert
      GASWORKS_TLS_KEY: /run/secrets/key
    secrets: [tokens, cert, key]
    ports: ["${GASWORKS_PUBLISH:-127.0.0.1}:50051:50051"]
    volumes: [state:/var/lib/gasworks]
    # The server needs --drain-seconds and 8 more.
    stop_grace_period: 35s
    restart: unless-stopped
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    deploy:
      resources:
        reservations:
          devices:
            - {driver: nvidia, count: 1, capabilities: [gpu, graphics, utility]}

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
  tokens: {file: secrets/tokens}
  cert: {file: secrets/cert.pem}
  key: {file: secrets/key.pem}
  grafana: {file: secrets/grafana}

volumes:
  state:
  metrics:
