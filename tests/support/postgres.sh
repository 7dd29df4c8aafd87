#!/usr/bin/env bash
# postgres.sh FOLDER [PORT]: becomes a PostgreSQL for tests, with its data and socket in FOLDER, and
# a loopback port if one is given. The user gasworks needs a password there, and none on the socket.
set -euo pipefail
programs=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort --version-sort | tail -n 1)
folder=$1
cd "$folder"
as_user=(setpriv --pdeathsig QUIT)
if ((EUID == 0)); then
  # PostgreSQL refuses to run as root.
  chown nobody "$folder"
  as_user+=(--reuid nobody --regid nogroup --clear-groups)
fi
if [[ ! -d data ]]; then
  echo test-password >password
  chmod a+r password
  "${as_user[@]}" "$programs/initdb" --pgdata data --username gasworks --pwfile password --no-sync \
    --auth-local trust --auth-host md5 --encoding UTF8 --no-locale >/dev/null
fi
exec "${as_user[@]}" "$programs/postgres" -D data -k "$folder" -h "${2:+127.0.0.1}" -p "${2:-5432}" \
  -c shared_buffers=64MB -c dynamic_shared_memory_type=mmap -c shared_memory_type=mmap 2>>log
