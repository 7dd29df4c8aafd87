#!/usr/bin/env bash
# portable.sh [FOLDER]: installs what is missing, builds, and writes to the folder (build):
#   gasworks-VERSION-linux-x86_64.tar.gz   both programs with their libraries, for any Linux
#   gasworks_programs-VERSION-*.whl        the same, for pip
#   gasworks-VERSION-*.whl                 the Python SDK
# They run on the glibc that their libraries ask for, so make them on Debian 12.
set -euo pipefail
# shellcheck source=deploy/setup.sh
source "$(dirname "$(readlink -f "$0")")/../setup.sh"

install_packages build portable
drop_root "$0" "$@"
[[ $(uname -m) == x86_64 ]] || die "the archive is for x86-64, and this machine is $(uname -m)"
out=$(realpath -m "${1:-$build}")
mkdir -p "$out"
build_targets gasworks gasworksd

promised_glibc=2.35
# Left to the host. Its driver loads these too, and an older copy of ours would shadow the one that
# the driver was built for. Every system's package manager needs them, so they are always there.
host_libraries='^(ld-linux.*|lib(c|m|resolv|stdc\+\+|gcc_s|z|zstd|lzma)\.so.*)$'
version=$(<"$root/proto/gasworks/VERSION")
name=gasworks-$version-linux-x86_64
# Beside the results, so that each appears whole or not at all.
scratch=$(mktemp -d "$out/.portable.XXXXXX")
trap 'rm -rf "$scratch"' EXIT
tree=$scratch/$name
umask 022

# Prints the path of each library that it copies.
copy_programs() {
  local program library path
  mkdir -p "$tree/bin" "$tree/lib"
  for program in gasworks gasworksd; do
    install --strip "$build/bin/$program" "$tree/bin"
    # An RPATH, unlike a RUNPATH, also serves the libraries' own needs, so they stay as Debian made
    # them. It also goes before LD_LIBRARY_PATH, where conda has libraries of the same names.
    # shellcheck disable=SC2016 # The loader expands it.
    patchelf --force-rpath --set-rpath '$ORIGIN/../lib' "$tree/bin/$program"
  done
  env -u LD_LIBRARY_PATH ldd "$build"/bin/{gasworks,gasworksd} | awk '$2 == "=>" { print $1, $3 }' |
    sort -u | while read -r library path; do
    [[ ! $library =~ $host_libraries ]] || continue
    install -m 644 "$path" "$tree/lib/$library"
    realpath "$path"
  done
}

# write_notices LIBRARY...: of the packages that hold them, and of those that were compiled in.
write_notices() {
  local notices=$tree/share/doc/notices package packages
  # dpkg may know a file by its path from before /lib moved into /usr.
  packages=$({
    dpkg-query --search "${@/#\/usr/*}" | cut -d : -f 1
    awk '$1 == "build" && $2 ~ /-dev$|glad/ { print $2 }' "$root/deploy/packages.txt"
  } | sort -u)
  mkdir -p "$notices"
  cp -rL /usr/share/common-licenses "$notices"
  cat >"$notices/README" <<'END'
Gasworks uses these packages unchanged. Each has its notice here, which may refer to a text in
common-licenses. The last two columns name its source, which `apt-get source NAME=VERSION` and
snapshot.debian.org have. A library in lib/ may be replaced with another build of it.

END
  for package in $packages; do
    cp -L "/usr/share/doc/$package/copyright" "$notices/$package" ||
      die "$package has no notice in /usr/share/doc, so it cannot be passed on"
    dpkg-query --show -f '${Package;-28} ${source:Package;-24} ${source:Version}\n' "$package"
  done >>"$notices/README"
}

newest_glibc_needed() {
  objdump -p "$tree"/bin/* "$tree"/lib/* | grep -oP ' GLIBC_\K[0-9.]+' | sort -V | tail -n 1
}

write_programs_wheel() {
  local wheel=$scratch/wheel tag=py3-none-manylinux_${glibc/./_}_x86_64
  local info=$wheel/gasworks_programs-$version.dist-info
  mkdir -p "$info" "$wheel/gasworks_programs"
  cp -r "$tree"/{bin,lib,share} "$wheel/gasworks_programs"
  cp "$root/deploy/package/gasworks_programs.py" "$wheel/gasworks_programs/__init__.py"
  printf '%s\n' "Metadata-Version: 2.1" "Name: gasworks-programs" "Version: $version" \
    "Summary: The server and command line of Gasworks, a render service for procedural planets" \
    "Requires-Python: >=3.9" >"$info/METADATA"
  printf '%s\n' "Wheel-Version: 1.0" "Generator: portable.sh" "Root-Is-Purelib: false" \
    "Tag: $tag" >"$info/WHEEL"
  printf '%s\n' "[console_scripts]" "gasworks = gasworks_programs:gasworks" \
    "gasworksd = gasworks_programs:gasworksd" >"$info/entry_points.txt"
  python3 -m wheel pack --dest-dir "$scratch" "$wheel" >/dev/null
}

# From a copy, as setuptools leaves folders beside its sources.
write_sdk_wheel() {
  mkdir -p "$scratch/sdk/proto"
  cp -r "$root"/client/python/{gasworks,assemble.py,pyproject.toml,setup.py} "$scratch/sdk"
  cp -r "$root/proto/gasworks" "$scratch/sdk/proto"
  python3 -m pip wheel --quiet --no-cache-dir --no-index --no-deps --no-build-isolation \
    --wheel-dir "$scratch" "$scratch/sdk"
}

write_archive() {
  install -D -t "$tree/share/gasworks" "$root/tests/gpu_trial.sh"
  install -m 644 -t "$tree/share/gasworks" "$root"/deploy/package/{gasworksd.service,completion.sh}
  # Each preset's map and deep tile.
  find "$root/tests/references" -regextype egrep -regex '.*@[0-9]+(\.color\.pz-8-.*)?\.png' \
    -exec install -D -m 644 -t "$tree/share/gasworks/references" {} +
  tar -C "$scratch" --sort=name --owner=0 --group=0 --numeric-owner -czf "$tree.tar.gz" "$name"
}

copy_programs >"$scratch/libraries"
mapfile -t libraries <"$scratch/libraries"
write_notices "${libraries[@]}"
glibc=$(newest_glibc_needed)
if dpkg --compare-versions "$glibc" gt $promised_glibc; then
  say "made here, the programs need glibc $glibc; make them on Debian 12 to run on $promised_glibc"
else
  glibc=$promised_glibc
fi
write_programs_wheel
write_sdk_wheel
write_archive
for file in "$scratch"/*.{tar.gz,whl}; do
  mv "$file" "$out"
  echo "$out/${file##*/}"
done
