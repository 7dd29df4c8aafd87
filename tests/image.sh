#!/usr/bin/env bash
# Builds deploy/docker/Dockerfile with buildah, and uses the image as an operator would: as its own
# user, with Compose's secrets, and with a client outside it. It needs root, but no Docker engine,
# registry or GPU. The base image is made with debootstrap, and the server draws in software.
#
# The first run compiles everything. Later runs reuse the base image and the object files, which are
# kept in a folder: tests/image.sh [FOLDER]. Delete that folder to start afresh.
set -euo pipefail
# shellcheck source=deploy/setup.sh
source "$(dirname "$(readlink -f "$0")")/../deploy/setup.sh"
((EUID == 0)) || die "run this as root"
# "build" has the libraries that the image's client needs when it runs outside.
install_packages build image

cache=$(realpath -m "${1:-/var/cache/gasworks-image-test}")
# Ninja goes by modification times, which mean nothing between checkouts.
objects=$cache/objects-$(cksum <<<"$root" | cut -d ' ' -f 1)
scratch=$(mktemp -d)
mkdir -p "$objects"
export BUILDAH_ISOLATION=chroot BUILDAH_FORMAT=docker

buildah() { command buildah --root "$cache/storage" --runroot "$cache/run" --storage-driver vfs "$@"; }

clean_up() {
  [[ -z ${server:-} ]] || kill "$server" 2>/dev/null || true
  wait
  buildah rm --all >/dev/null
  buildah rmi --prune >/dev/null
  rm -rf "$scratch"
}
trap clean_up EXIT

# retry WHAT COMMAND...: gives the command a minute to succeed.
retry() {
  for _ in {1..60}; do
    "${@:2}" &>/dev/null && return
    sleep 1
  done
  die "gave up waiting for $1"
}

make_base_image() {
  local base
  base=$(buildah from scratch)
  debootstrap --variant=minbase bookworm "$(buildah mount "$base")" >/dev/null
  buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$base"
  buildah commit --quiet --rm "$base" localhost/debian:12-slim
}

# As the image's user and with its environment, but on loopback only and without a GPU.
inside() {
  buildah run --volume "$scratch/secrets/server:/etc/gasworks:ro" \
    --env GASWORKS_TOKEN_FILE=/etc/gasworks/tokens \
    --env GASWORKS_TLS_CERT=/etc/gasworks/cert.pem --env GASWORKS_TLS_KEY=/etc/gasworks/key.pem \
    --env GASWORKS_LISTEN=127.0.0.1:0 --env "GASWORKS_METRICS_LISTEN=127.0.0.1:${metrics_port:-0}" \
    "$container" -- "$@" </dev/null
}

outside() {
  "$files/usr/bin/gasworks" "$@" --server "$address" --ca "$scratch/secrets/server/cert.pem" \
    --token-file "$scratch/secrets/token"
}

token_is_refused() { [[ $(outside info 2>&1) == *"does not know the token"* ]]; }

# from_image FIELD: a command from the image's configuration.
from_image() { buildah inspect --type image --format "{{range .Docker.Config.$1}}{{.}} {{end}}" gasworks; }

say "building the image"
buildah inspect --type image localhost/debian:12-slim &>/dev/null || make_base_image
buildah bud --pull-never --volume "$objects:/source/build" --tag gasworks \
  --file "$root/deploy/docker/Dockerfile" "$root"
container=$(buildah from --pull-never gasworks)
files=$(buildah mount "$container")
read -r entrypoint <<<"$(from_image Entrypoint)"
read -r _ health_check <<<"$(from_image Healthcheck.Test)"
cp "$root/deploy/docker/secrets.sh" "$scratch"
"$scratch/secrets.sh"

say "checking its user, and that it refuses to start without a GPU"
[[ $(inside id -u) == 10001 ]] || die "the image does not run as user 10001"
[[ $(inside timeout 60 "$entrypoint" 2>&1) == *"is a GPU"* ]] || die "the server did not ask for a GPU"

say "running the self-test"
inside "$entrypoint" --device software --self-test

say "starting the server"
# shellcheck disable=SC2016 # The shell in the image expands these.
inside sh -c 'echo $$ && exec "$0" --device software' "$entrypoint" >"$scratch/out" &
runner=$!
retry "the server's process" test -s "$scratch/out"
server=$(head -n 1 "$scratch/out")
retry "the server to listen" grep -q listening "$scratch/out"
read -r address metrics_port < <(sed -n 's/listening on \(.*\), metrics on port/\1/p' "$scratch/out")
inside "$health_check" || die "the health check failed"

say "rendering jupiter from outside"
outside render --preset jupiter --width 4096 -o "$cache/jupiter.png"
[[ $(file "$cache/jupiter.png") == *"PNG image data, 4096 x 2048"* ]] || die "the picture is wrong"
# shellcheck disable=SC2016 # As above.
[[ -n $(inside sh -c 'ls "$XDG_CACHE_HOME"') ]] || die "the driver cached no shaders"

say "revoking the token by replacing its file"
sed -i "1s/ .*/ $(openssl rand -hex 24)/" "$scratch/secrets/server/tokens"
retry "the token to be revoked" token_is_refused

say "stopping the server"
kill "$server"
wait "$runner" || die "the server did not stop cleanly"
server=
! inside "$health_check" &>/dev/null || die "the health check passes without a server"
say "the image works; its picture is $cache/jupiter.png"
