#!/usr/bin/env bash
# Draws the manual's pictures again. ImageMagick, which tests/run.sh installs, pastes them together.
set -euo pipefail
here=$(dirname "$(readlink -f "$0")")
gasworks=$here/../../deploy/run.sh
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"

"$gasworks" render --preset jupiter --seed 42 --width 1536 -o map.png
"$gasworks" view --preset jupiter --seed 42 --width 576 --latitude -8 --longitude -35 -o jupiter.png
"$gasworks" view --preset saturn --width 960 --height 576 --latitude 18 -o saturn.png
convert map.png \( jupiter.png saturn.png +append \) -append -quality 86 "$here/jupiter.jpg"

number=10
tile() { "$gasworks" view --width 280 --preset "$@" -o "tile$((number++)).png"; }
tile jupiter --longitude -35
tile saturn --latitude 24
tile uranus --latitude 30
tile neptune --latitude -15
tile hot-jupiter
tile classic --latitude 30
for preset in warped ridged banded marbled gas-giant random; do tile "$preset" --seed 2; done
for preset in earthlike desert snow rocky lava; do tile "$preset" --sun-azimuth -45; done
tile saturn --latitude 90 --zoom 5
montage tile*.png -tile 6x -geometry +0+0 -background black -quality 86 "$here/presets.jpg"

"$gasworks" view --preset gas-giant --seeds 1..24 --contact-sheet "$here/giants.jpg"
"$gasworks" view --preset random --seeds 1..24 --contact-sheet "$here/random.jpg"

PYTHONPATH=$here/../../tests/e2e /usr/bin/python3 -B "$here/studio.py"
convert globe.png -quality 88 "$here/studio.jpg"
montage export.png gallery.png presets.png map.png -tile 2x -geometry 720x+4+4 -background black \
  -quality 86 "$here/studio-screens.jpg"

"$here/tutorial.py"
