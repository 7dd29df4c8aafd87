#!/usr/bin/env bash
# Installs what is missing, builds, and writes gasworks_VERSION_ARCH.deb to a folder (build).
set -euo pipefail
# shellcheck source=deploy/setup.sh
source "$(dirname "$(readlink -f "$0")")/../setup.sh"

install_packages build deb
drop_root "$0" "$@"
build_targets gasworks gasworksd
cpack --config "$build/CPackConfig.cmake" -B "$build/package" >&2
install -D -m 644 -t "${1:-$build}" "$build"/package/gasworks_*.deb
