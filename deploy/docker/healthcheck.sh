#!/usr/bin/env bash
# Succeeds while the server takes calls. It asks the metrics, which need no token or certificate.
set -eu
address=${GASWORKS_METRICS_LISTEN:-127.0.0.1:9464}
exec 3<>"/dev/tcp/127.0.0.1/${address##*:}"
printf 'GET /metrics HTTP/1.0\r\n\r\n' >&3
grep -qx 'gasworks_serving 1' <&3
