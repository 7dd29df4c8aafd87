# shellcheck shell=bash
# Sourced by the scripts that install, build and run. Everything it prints goes to stderr.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
build=$root/build
# Debian's tools go with Debian's libraries, whatever else is on PATH.
PATH=/usr/bin:$PATH

say() { echo "gasworks: $*" >&2; }

die() {
  say "$@"
  exit 1
}

# install_packages GROUP...: installs what is missing of these groups of packages.txt.
install_packages() {
  local wanted installed missing=() package as_root=()
  command -v dpkg-query >/dev/null ||
    die "this script needs Debian 12; elsewhere, install the like of deploy/packages.txt and use CMake"
  wanted=$(awk -v groups=" $* " 'NF && index(groups, " " $1 " ") { print $2 }' "$root/deploy/packages.txt")
  installed=$'\n'$(dpkg-query -W -f '${db:Status-Status} ${Package}\n')$'\n'
  for package in $wanted; do
    [[ $installed == *$'\n'"installed $package"$'\n'* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  if ((EUID != 0)); then
    command -v sudo >/dev/null || die "run this once as root, to install: ${missing[*]}"
    as_root=(sudo)
  fi
  say "installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq >&2 </dev/null || die "apt-get update failed"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null ||
    die "apt-get could not install the packages"
}

# drop_root SCRIPT ARGUMENT...: under sudo, starts the script again as the user who owns the
# checkout, so that neither the build nor the user's pictures end up belonging to root.
drop_root() {
  if ((EUID == 0)) && [[ ${SUDO_UID:-0} != 0 && $(stat -c %u "$root") == "${SUDO_UID}" ]]; then
    [[ ! -d $build || $(stat -c %u "$build") == "$SUDO_UID" ]] || chown -R "$SUDO_UID:$SUDO_GID" "$build"
    HOME=$(getent passwd "$SUDO_UID" | cut -d: -f6) \
      exec setpriv --reuid "$SUDO_UID" --regid "$SUDO_GID" --init-groups "$BASH" "$@"
  fi
}

# build_targets TARGET...: brings them up to date, and is silent when they are.
build_targets() (
  mkdir -p "$build" 2>/dev/null || true
  [[ -w $build ]] || die "cannot write to $build"
  exec 9<"$build" </dev/null
  flock 9
  local options=()
  [[ $* != *all* ]] || options=(-DGASWORKS_TESTS=ON)
  if [[ ! -f $build/build.ninja ]] ||
    { ((${#options[@]})) && ! grep -q '^GASWORKS_TESTS:BOOL=ON' "$build/CMakeCache.txt"; }; then
    say "building; the first time takes a few minutes"
    cmake -S "$root" -B "$build" -G Ninja -DGASWORKS_TESTS=OFF "${options[@]}" >"$build/cmake.log" 2>&1 || {
      cat "$build/cmake.log" >&2
      die "CMake failed"
    }
  fi
  # Checking the file lists is all that Ninja has to do for a finished build.
  ninja -C "$build" -j "$(nproc)" "$@" |
    { grep --line-buffered -vE '^ninja: (Entering|no work)|Re-checking globbed' || true; } >&2 ||
    die "the build failed"
)
