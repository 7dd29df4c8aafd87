# For a machine with no GPU: docker compose -f compose.fleet.yaml -f compose.fleet.cpu.yaml up
# Needs Compose 2.18 or later.
services:
  first:
    environment:
      GASWORKS_DEVICE: software
    deploy: !reset {}
  second:
    environment:
      GASWORKS_DEVICE: software
    deploy: !reset {}
