#!/usr/bin/env bash
# Makes a client's token and an operator's, a token file, a certificate for localhost, and passwords
# for Grafana and PostgreSQL, keeping any that exist.
#
#   secrets.sh FOLDER   puts them all in FOLDER
#   secrets.sh          puts them where compose.yaml expects them: in "secrets" beside this script,
#                       with the server's files in "secrets/server"
set -euo pipefail
folder=${1:-$(dirname "$(readlink -f "$0")")/secrets}
# This folder keeps other users out. What it holds must be readable by the containers' users.
install -d -m 700 "$folder"
cd "$folder"
server=.
if (($# == 0)); then
  server=server
  install -d -m 755 server
  # The first release kept these beside the others.
  for file in tokens cert.pem key.pem; do
    [[ ! -e $file ]] || mv --no-clobber "$file" server
  done
fi
[[ -e token ]] || openssl rand -hex 24 >token
[[ -e grafana ]] || openssl rand -hex 12 >grafana
if [[ ! -e $server/tokens ]]; then
  [[ -e operator-token ]] || openssl rand -hex 24 >operator-token
  printf 'first %s\nadmin %s operator\n' "$(<token)" "$(<operator-token)" >$server/tokens
fi
if [[ ! -e database.env ]]; then
  password=$(openssl rand -hex 24)
  printf '%s=%s\n' POSTGRES_PASSWORD "$password" PGPASSWORD "$password" >database.env
fi
[[ -e $server/cert.pem ]] || openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes \
  -days 365 -subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1 \
  -keyout $server/key.pem -out $server/cert.pem 2>/dev/null
chmod 644 grafana $server/{tokens,cert.pem,key.pem}
