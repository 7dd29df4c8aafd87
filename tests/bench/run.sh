#!/usr/bin/env bash
# Builds, then measures speed and memory against the plain method. Arguments pick cases by name.
# With "load" first, it runs the load driver instead.
set -euo pipefail
# shellcheck source=deploy/setup.sh
source "$(dirname "$(readlink -f "$0")")/../../deploy/setup.sh"

install_packages run build test
drop_root "$0" "$@"
build_targets all
script=bench
if [[ ${1:-} == load ]]; then
  script=load
  shift
fi
PYTHONPATH=$root/tests/e2e exec /usr/bin/python3 -B -u "$root/tests/bench/$script.py" "$@"
