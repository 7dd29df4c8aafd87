# For a machine with no GPU: docker compose -f compose.yaml -f compose.cpu.yaml up
# Needs Compose 2.18 or later.
services:
  gasworks:
    environment:
      GASWORKS_DEVICE: software
    deploy: !reset {}
