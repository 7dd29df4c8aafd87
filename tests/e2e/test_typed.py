"""What people type where a recipe, a seed or a colour goes."""

import hashlib
import json
import shlex
from pathlib import Path

import pytest
from PIL import Image

from support import SMALL, run


def recipe(server, *options):
    return json.loads(server.succeed("recipe", *options))


def test_preset_stands_for_a_file_unless_one_has_its_name(server):
    assert recipe(server, "saturn") == recipe(server, "--preset", "saturn")
    assert recipe(server, "Saturn@1") == recipe(server, "--preset", "saturn@1")
    assert 'did you mean "saturn"' in server.fail(2, "recipe", "satrun")
    assert "--preset" in server.fail(2, "recipe", "saturn", "--preset", "neptune")
    Path("saturn").write_text('{"preset": "banded"}')
    assert "banded" in recipe(server, "saturn")


def test_name_is_a_seed_for_good(server):
    number = int.from_bytes(hashlib.sha256(b"andromeda").digest()[:8], "big")
    Path("p.json").write_text('{"seed": "andromeda"}')
    for options in (("--seed", "Andromeda"), ("--set", "seed=andromeda"), ("p.json",)):
        assert int(recipe(server, *options)["seed"]) == number
    server.succeed("render", "banded", "--seeds", "7,andromeda", "--width", 16, "-o", "{seed}.png")
    assert {path.stem for path in Path().glob("*.png")} == {"7", str(number)}
    assert int(recipe(server, "--seed", "0x10")["seed"]) == 16
    for mistyped in ("1.5", "1e30", 2**64):
        assert "whole number" in server.fail(2, "recipe", "--seed", mistyped)


@pytest.mark.parametrize("name", ["my photo.jpg", "a.png", "a.gpl", "a.csv", "a.txt"])
def test_other_file_gets_a_command_that_works(server, name):
    if name.endswith("g"):
        Image.new("RGB", (8, 8), "peru").save(name)
    else:
        Path(name).write_text("GIMP Palette\n1 2 3\n" if "gpl" in name else
                              "lat,u\n-70,1\n0,3\n70,2\n")
    advice = server.fail(2, "render", name, "-o", "out.png").split("`")[1]
    result = run(*shlex.split(advice)[1:], *SMALL, "--server", server.address, "--width", 16,
                 "-o", "out.png")
    assert result.returncode == 0, result.stderr


def test_saved_session_gets_the_command_that_restores_it(server, session):
    server.succeed("session", "save", session, "-o", "saved")
    assert "`gasworks session restore saved`" in server.fail(2, "render", "saved", "-o", "a.png")


def test_palette_colours_the_bands_from_a_file_or_a_list(server):
    Path("p.gpl").write_text("GIMP Palette\n0 0 128 a\n205 133 63 b\n245 222 179 c\n")
    for source in ("p.gpl", "navy,rgb(205, 133, 63),#f5deb3", "navy peru wheat"):
        giant = recipe(server, "--colors-from", source,
                       "--set", "gas_giant.clouds.haze_color=Tan")["gas_giant"]
        assert {band["color"] for band in giant["bands"]} == {"#000080", "#cd853f", "#f5deb3"}
        assert giant["clouds"]["haze_color"] == "#d2b48c"
    assert "No such file" in server.fail(2, "recipe", "--colors-from", "dusk, 2.gpl")
