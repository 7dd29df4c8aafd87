"""The gradient, hue, saturation and contrast of a whole planet."""

from pathlib import Path

import numpy as np
import pytest

from support import SMALL, pixels


def oklab(rgb):
    rgb = rgb / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    cones = linear @ np.array([[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074],
                               [0.0883, 0.2817, 0.6300]]).T
    return np.cbrt(cones) @ np.array([[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506],
                                      [0.0259, 0.7828, -0.8087]]).T


@pytest.fixture
def draw(server):
    def drawn(*flags, command="render"):
        server.succeed(command, "banded", "--width", 64, "--no-antialias", *flags, "-o", "a.png")
        return pixels("a.png")
    return drawn


def test_absent_or_neutral_grading_changes_nothing(server, draw):
    assert "grading" not in server.json("recipe", *SMALL)
    for command in ("render", "view"):
        plain = draw(command=command)
        assert b"grading" not in Path("a.png").read_bytes()
        assert np.array_equal(plain, draw("--hue", 0, "--gradient", "red", "--set",
                                          "grading.gradient_amount=0", command=command))


def test_hue_saturation_and_contrast_each_change_their_own_axis(draw):
    plain, turned, grey, hard = (oklab(draw(*flags)) for flags in (
        (), ("--hue", 90), ("--saturation", 0), ("--contrast", 1.5)))
    assert np.abs(turned - plain[..., [0, 2, 1]] * (1, -1, 1)).max() < 0.01
    assert np.abs(grey - plain * (1, 0, 0)).max() < 0.01
    assert np.abs(hard - plain)[..., 1:].max() < 0.01
    assert hard[..., 0].std() > 1.25 * plain[..., 0].std()


def test_gradient_colours_by_lightness_on_maps_and_the_globe(draw):
    lightness = oklab(draw())[..., 0]
    middle = np.median(lightness)
    cut = draw("--gradient", f"rgb(255, 0, 0) {middle:.3f}, blue {100 * middle - 0.2:.1f}%")
    assert np.median(cut[lightness > middle + 0.03], axis=0).tolist() == [255, 0, 0]
    assert np.median(cut[lightness < middle - 0.03], axis=0).tolist() == [0, 0, 255]
    assert np.abs(oklab(draw("--gradient", "black,white"))[..., 0] - lightness).max() < 0.01
    red, green, _ = draw("--gradient", "green", command="view")[32, 32]
    assert green > 2 * red


def test_session_takes_the_flags_and_bad_values_are_named(server, session):
    server.succeed("session", "set", session, "--saturation", 0)
    server.succeed("session", "export", session, "--width", 32, "-o", "a.png")
    assert np.ptp(pixels("a.png"), axis=-1).max() <= 1
    for flags, message in ((("--hue", 200), "grading.hue is 200; it must be between -180 and 180"),
                           (("--gradient", "navy,tann"), 'grading.gradient[1].color is "tann"'),
                           (("--gradient", "navy 140%"), "position is 1.4; it must be between"),
                           (("--gradient", "navy 1.2.3"), 'the position "1.2.3"'),
                           (("--gradient", "navy,rgb(1"), "it must be like navy,tan")):
        assert message in server.fail(2, "recipe", *flags)
