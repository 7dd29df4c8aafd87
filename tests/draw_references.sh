#!/usr/bin/env bash
# Draws the reference pictures that are missing: the self-test's, and one of each preset revision.
# A released revision's picture never changes. To redraw an unreleased one, delete it first.
set -euo pipefail
root=$(dirname "$(readlink -f "$0")")/..
PATH=${GASWORKS_BIN:-$root/build/bin}:$PATH

# draw FILE ARGUMENT...
draw() {
  [[ -e $1 ]] || gasworks "${@:2}" -o "$1"
}

# self_test PRESET@N ARGUMENT...
self_test() {
  draw "$root/server/self_test/references/$1.png" "${@:2}" --preset "$1" --seed 1 --quality draft
}

for preset in banded@1 classic@1 marbled@1 ridged@1 rocky@1 warped@1; do
  self_test "$preset" render --width 128
done
self_test jupiter@1 render --width 256
self_test jupiter@2 render --width 256
self_test brown-dwarf@1 view --width 128 --no-antialias
self_test earthlike@1 view --width 128 --no-antialias
self_test earthlike@2 view --width 128 --no-antialias
self_test rocky@2 render --width 128
self_test saturn@1 view --width 128 --no-antialias

pictures=$root/tests/e2e/presets
for file in "$root"/server/planet/*/presets/*.json; do
  preset=$(basename "$file" .json)
  draw "$pictures/$preset.jpg" render --preset "$preset" --seed 1 --width 256
done
# Seed 1 of random@1 is marbled. These are a simulated giant, three solid worlds and a warped giant.
for seed in 2 4 9 17 21; do
  draw "$pictures/random@1.$seed.jpg" render --preset random@1 --seed "$seed" --width 256
done
