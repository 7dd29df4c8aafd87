#!/usr/bin/env bash
# Builds, then measures speed and memory against the plain method. Arguments pick cases by name.
set -euo pipefail
# shellcheck source=deploy/setup.sh
source "$(dirname "$(readlink -f "$0")")/../../deploy/setup.sh"

install_packages run build test
drop_root "$0" "$@"
build_targets all
exec /usr/bin/python3 "$root/tests/bench/bench.py" "$@"
