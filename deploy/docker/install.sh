#!/usr/bin/env bash
# Turns a clean Debian 12 into the image's last stage, from a folder that holds the .deb.
set -euo pipefail
here=$(dirname "$(readlink -f "$0")")
# shellcheck source=deploy/setup.sh
source "$here/../setup.sh"

install_packages nvidia
apt-get update -qq
DEBIAN_FRONTEND=noninteractive \
  apt-get install -y -qq --no-install-recommends "$(readlink -f "$1")"/gasworks_*.deb
apt-get clean
rm -rf /var/lib/apt/lists/*

# The NVIDIA runtime mounts its library, but does not always register it with EGL's loader.
echo '{"file_format_version": "1.0.0", "ICD": {"library_path": "libEGL_nvidia.so.0"}}' \
  >/usr/share/glvnd/egl_vendor.d/10_nvidia.json
install "$here/healthcheck.sh" /usr/local/bin/gasworks-healthcheck
groupadd --gid 10001 gasworks
useradd --uid 10001 --gid 10001 --home-dir /var/lib/gasworks --shell /usr/sbin/nologin gasworks
install -d -o gasworks -g gasworks -m 700 /var/lib/gasworks /var/lib/gasworks/cache
