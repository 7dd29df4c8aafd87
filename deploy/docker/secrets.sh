#!/usr/bin/env bash
# Makes what compose.yaml needs in a folder (secrets, beside this script), keeping what is there:
# a token, a certificate for localhost, and a password for Grafana.
set -euo pipefail
folder=${1:-$(dirname "$(readlink -f "$0")")/secrets}
# The folder keeps other users out. The files are mounted one by one, for the containers' users.
install -d -m 700 "$folder"
cd "$folder"
[[ -e token ]] || openssl rand -hex 24 >token
[[ -e tokens ]] || echo "first $(<token)" >tokens
[[ -e grafana ]] || openssl rand -hex 12 >grafana
[[ -e cert.pem ]] || openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 365 \
  -subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1 \
  -keyout key.pem -out cert.pem 2>/dev/null
chmod 644 tokens grafana cert.pem key.pem
