#!/usr/bin/env bash
# Draws the manual's pictures again. ImageMagick, which tests/run.sh installs, pastes them together.
set -euo pipefail
here=$(dirname "$(readlink -f "$0")")
gasworks=$here/../../deploy/run.sh
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"

"$gasworks" render jupiter --seed 42 --width 1536 -o map.png
"$gasworks" view jupiter --seed 42 --width 576 --latitude -8 --longitude -35 -o jupiter.png
"$gasworks" view saturn --width 960 --height 576 --latitude 18 -o saturn.png
close_up() {
  "$gasworks" view jupiter --seed 42 --width 768 --height 480 --sun-azimuth 0 --sun-elevation 0 "$@"
}
close_up --latitude -16 --longitude -58 --zoom 5 --set gas_giant.decks.enhancement=0.3 -o spot.png
close_up --latitude 80 --zoom 3.5 --set gas_giant.decks.enhancement=1 -o pole.png
convert \( jupiter.png saturn.png +append \) \( spot.png pole.png +append \) map.png -append \
  -quality 86 "$here/jupiter.jpg"

"$gasworks" view jupiter --seed 42 --latitude -5 --width 224 --transparent --frames 144 --loop \
  --steps-per-frame 1 --spin 2.5 --fps 18 --jpeg-quality 72 -o "$here/jupiter.webp"

number=10
tile() { "$gasworks" view --width 280 --preset "$@" -o "tile$((number++)).png"; }
tile jupiter --longitude -35
tile saturn --latitude 24
tile uranus --latitude 30
tile neptune --latitude -15
tile neptune-voyager --latitude -15
tile classic --latitude 30
tile hot-jupiter
tile hot-jupiter --latitude 25 --sun-azimuth 125
tile brown-dwarf
tile jupiter --latitude 50 --sun-azimuth 115 --set gas_giant.glow.aurora=1
tile saturn --latitude 90 --zoom 5
tile jupiter --latitude -70 --set gas_giant.decks.enhancement=1
for preset in warped ridged banded marbled gas-giant random; do tile "$preset" --seed 2; done
montage tile*.png -tile 6x -geometry +0+0 -background black -quality 86 "$here/presets.jpg"

# world PRESET SEED LATITUDE LONGITUDE [OPTION OF THE CLOSE-UP...]
world() {
  local view=("$gasworks" view --width 420 --preset "$1" --seed "$2" --latitude "$3" --longitude "$4")
  "${view[@]}" -o "world$((number++)).png"
  "${view[@]}" --zoom 8 --sun-azimuth 68 --sun-elevation 0 "${@:5}" -o "world$((number++)).png"
}
world earthlike 4 38 -72
world snow 3 10 0 --set cloud_layer.opacity=0
world desert 19 22 -16
world rocky 3 -20 30
world icy-moon 9 10 0
world volcanic 8 10 0
world lava 3 10 0
for seed in 1 3; do "$gasworks" view --width 420 --preset veiled --seed $seed -o "world$((number++)).png"; done
montage world*.png -tile 4x -geometry +0+0 -background black -quality 86 "$here/worlds.jpg"

"$gasworks" view --preset gas-giant --seeds 1..24 --contact-sheet "$here/giants.jpg"
"$gasworks" view --preset earthlike --seeds 1..24 --contact-sheet "$here/earthlike.jpg"
"$gasworks" view --preset random --seeds 1..24 --contact-sheet "$here/random.jpg"

PYTHONPATH=$here/../../tests/e2e /usr/bin/python3 -B "$here/studio.py"
convert globe.png -quality 88 "$here/studio.jpg"
montage explore.png jets.png map.png export.png -tile 2x -geometry 720x+4+4 -background black \
  -quality 86 "$here/studio-screens.jpg"

"$here/tutorial.py"
"$here/engines.py"
