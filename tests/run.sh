#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Arguments go to ctest, as in: -R Fluid
set -euo pipefail
# shellcheck source=deploy/setup.sh
source "$(dirname "$(readlink -f "$0")")/../deploy/setup.sh"

install_packages run build deb portable test
drop_root "$0" "$@"
build_targets all
exec ctest --test-dir "$build" --output-on-failure --no-tests=error --parallel "$(nproc)" "$@"
