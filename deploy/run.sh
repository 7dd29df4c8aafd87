#!/usr/bin/env bash
# Installs what is missing, builds what is out of date, and runs gasworks with these arguments.
# With "serve" first, it runs gasworksd with the rest.
set -euo pipefail
# shellcheck source=deploy/setup.sh
source "$(dirname "$(readlink -f "$0")")/setup.sh"

install_packages run build
drop_root "$0" "$@"
build_targets gasworks gasworksd
if [[ ${1:-} == serve ]]; then
  exec "$build/bin/gasworksd" "${@:2}"
fi
exec "$build/bin/gasworks" "$@"
