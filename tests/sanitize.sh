#!/usr/bin/env bash
# The checks that are too slow for every commit. Each builds a preset of CMakePresets.json.
#   address          the unit and service tests under ASan and UBSan
#   thread           the unit tests that use several threads, under TSan
#   fuzz [SECONDS]   each parser under libFuzzer, for 60 seconds unless told
set -euo pipefail
# shellcheck source=deploy/setup.sh
source "$(dirname "$(readlink -f "$0")")/../deploy/setup.sh"

install_packages run build test fuzz
drop_root "$0" "$@"

# sanitized PRESET TARGET...
sanitized() {
  build=$build/$1
  cmake -S "$root" --preset "$1" >/dev/null
  ninja -C "$build" -j "$(nproc)" "${@:2}"
}

# The faults library is preloaded ahead of ASan's. Clang 14 can misread a loaded library's
# thread-local block, and its leak check then crashes.
export ASAN_OPTIONS=verify_asan_link_order=0:intercept_tls_get_addr=0
export LSAN_OPTIONS=suppressions=$root/tests/support/leaks.txt:print_suppressions=0
export TSAN_OPTIONS=suppressions=$root/tests/support/races.txt:halt_on_error=1

case ${1:-} in
  address)
    sanitized address all
    ctest --test-dir "$build" --output-on-failure --parallel "$(nproc)" \
      -R '^[A-Z]|e2e.test_(access|durability|faults|service)$' "${@:2}"
    ;;
  thread)
    sanitized thread gasworks_server_tests
    "$build/bin/gasworks_server_tests" \
      --gtest_filter='Admission*:Encoder*:FairQueue*:Gpu*:Memory*:Recording*:Sessions*:*Store*'
    ;;
  fuzz)
    sanitized address gasworks_fuzzer
    for samples in "$root"/tests/fuzz/corpus/*; do
      parser=$(basename "$samples")
      mkdir -p "$build/corpus/$parser"
      PARSER=$parser "$build/bin/gasworks_fuzzer" -max_total_time="${2:-60}" -timeout=20 -verbosity=0 \
        -print_final_stats=1 -artifact_prefix="$build/$parser-" "$build/corpus/$parser" "$samples"
    done
    ;;
  *) die "say which: address, thread or fuzz" ;;
esac
