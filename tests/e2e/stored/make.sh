#!/usr/bin/env bash
# Makes the sample for a new version of the stored formats: make.sh v2. Old samples never change.
set -euo pipefail
here=$(dirname "$(readlink -f "$0")")
PATH=$here/../../../build/bin:$PATH
mkdir "$here/$1"
cd "$here/$1"
work=$(mktemp -d)
export GASWORKS_SERVER=unix:$work/socket
coproc exec gasworksd --listen "$GASWORKS_SERVER" --metrics-listen off --state-dir "$work/state"
server=$!
trap 'kill "$server" 2>/dev/null || true; rm -r "$work"' EXIT
read -r <&"${COPROC[0]}"

id=$(gasworks session create --set gas_giant.resolution=16 --set gas_giant.population.count=0)
gasworks session step "$id" 10
gasworks session set "$id" 'gas_giant.storms=[{"radius": 15, "color": "#3060c0"}]'
gasworks session step "$id" 20
gasworks gallery save "$id" 'Blue storm'
gasworks session save "$id" -o planet.gasworks
gasworks session export "$id" --width 128 -o planet.png
kill "$server"
wait
tar --owner=0 --group=0 -C "$work" -cJf state.tar.xz state
