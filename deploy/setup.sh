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

use_the_archive="the portable archive, gasworks-VERSION-linux-x86_64.tar.gz, runs on glibc 2.35 \
or later and needs no build (see docs/deployment.md)"

# Systems before Debian 12, which has glibc 2.36, lack our gRPC and CMake. Ubuntu 22.04 has 2.35.
check_system() {
  local glibc
  command -v dpkg-query >/dev/null ||
    die "this script needs Debian or Ubuntu; elsewhere, $use_the_archive"
  read -r _ glibc < <(getconf GNU_LIBC_VERSION)
  dpkg --compare-versions "$glibc" ge 2.36 ||
    die "this system, with glibc $glibc, is too old to build on, which takes Debian 12," \
      "Ubuntu 24.04 or later; $use_the_archive"
}

# first_available NAME...: the first that apt can install, or else the first, for apt to report.
first_available() {
  local name
  for name in "$@"; do
    if (($# > 1)) && [[ $(LC_ALL=C apt-cache policy "$name") == *"Candidate: "[0-9]* ]]; then
      echo "$name"
      return
    fi
  done
  echo "$1"
}

# install_packages GROUP...: installs what is missing of these groups of packages.txt.
install_packages() {
  local installed group names name missing=() chosen=() as_root=()
  check_system
  installed=$'\n'$(dpkg-query -W -f '${db:Status-Status} ${Package}\n')$'\n'
  while read -r group names; do
    [[ -n $names && " $* " == *" $group "* ]] || continue
    for name in $names; do
      [[ $installed != *$'\n'"installed $name"$'\n'* ]] || continue 2
    done
    missing+=("$names")
  done <"$root/deploy/packages.txt"
  ((${#missing[@]})) || return 0

  if ((EUID != 0)); then
    command -v sudo >/dev/null || die "run this once as root, to install: ${missing[*]%% *}"
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2 </dev/null || die "apt-get update failed"
  for names in "${missing[@]}"; do
    # shellcheck disable=SC2086 # One argument for each name.
    chosen+=("$(first_available $names)")
  done
  say "installing ${chosen[*]}"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${chosen[@]}" >&2 </dev/null ||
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

# build_targets TARGET...: brings them up to date, and is silent when they are. A compiler's warning
# fails the build only if WARNINGS_AS_ERRORS is set, as a user's compiler may be newer than ours.
build_targets() (
  mkdir -p "$build" 2>/dev/null || true
  [[ -w $build ]] || die "cannot write to $build"
  exec 9<"$build" </dev/null
  flock 9
  local option options=() configured=true
  [[ $* != *all* ]] || options+=(GASWORKS_TESTS:BOOL=ON)
  [[ -z ${WARNINGS_AS_ERRORS:-} ]] || options+=(CMAKE_COMPILE_WARNING_AS_ERROR:BOOL=ON)
  for option in "${options[@]}"; do
    grep -qsx "$option" "$build/CMakeCache.txt" || configured=false
  done
  if [[ ! -f $build/build.ninja ]] || ! $configured; then
    say "building; the first time takes a few minutes"
    cmake -S "$root" -B "$build" -G Ninja -DGASWORKS_TESTS=OFF "${options[@]/#/-D}" \
      >"$build/cmake.log" 2>&1 || {
      cat "$build/cmake.log" >&2
      die "CMake failed"
    }
  fi
  # Checking the file lists is all that Ninja has to do for a finished build.
  ninja -C "$build" -j "$(nproc)" "$@" |
    { grep --line-buffered -vE '^ninja: (Entering|no work)|Re-checking globbed' || true; } >&2 ||
    die "the build failed"
)
