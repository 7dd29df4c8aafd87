"""Every parameter of the schema changes some output."""

import base64
import copy
import io
import itertools
import re

import pytest
from google.protobuf.json_format import MessageToDict
from PIL import Image

from api import Api, files_in


def picture(color):
    file = io.BytesIO()
    Image.new("RGB", (2, 2), color).save(file, "PNG")
    return base64.b64encode(file.getvalue()).decode()


def noise(**more):
    return {"range_low": -0.7, "octaves": 3, "terraces": 4, "plains_height": 0.2, "warp": 0.5,
            **more}


STORM = {"radius": 12, "lifetime": 500, "latitude": 20}
PLUME = {"kind": "PLUME", "radius": 20, "latitude": 30, "longitude": -50, "drift": 0}
POLE = {"kind": "POLYGON", "radius": 25, "storms": [{}]}
GIANT = {"resolution": 16, "spin_up": 150, "jets": {"speed": 40}, "storms": [STORM],
         "bands": [{"south": -60, "north": 10, "speed": 300}],
         "eddies": {"model": "FLUID", "size": 15},
         "north_pole": POLE, "south_pole": POLE,
         "population": {"count": 6, "families": [{"storm": STORM}, {"storm": {"radius": 9}}]}}
LAYERED = {
    "solid": {"elevation": noise(), "moisture": noise(range_low=0), "craters": 0.5, "cities": 1,
              "sea_glow": 0.2, "ice_latitude": 60},
    "cloud_layer": {"opacity": 0.6, "noise": noise()},
    "atmosphere": {"height": 0.1, "fog_density": 1},
    "rings": {"bands": [{"outer": 5}], "moons": [{"gap": 0.2, "orbit": 3}]}}
WORLD = {
    "quality": "DRAFT",
    "solid": {**LAYERED["solid"], "model": "GEOLOGY", "world": {
        "sea_cover": 30, "lava_plains": 50, "eruptions": 0.5, "dust": 0.5, "cracks": 0.5,
        "grooves": 0.5, "volcanoes": 2}},
    "cloud_layer": {**LAYERED["cloud_layer"], "model": "WEATHER", "weather": {"veil": 0.3}}}
# A planet in which a parameter has something to act on: the first whose pattern matches its path.
PLANETS = {
    r"gas_giant\.advected": {"gas_giant": {**GIANT, "painter": "ADVECTED", "spin_up": 12,
                                           "advected": {"resolution": 32}}},
    r"gas_giant\.decks": {"gas_giant": {**GIANT, "painter": "LAYERED", "storms": [PLUME]}},
    r"gas_giant\.glow": {"gas_giant": {**GIANT, "storms": [PLUME],
                                       "glow": {"aurora": 1, "lightning": 2, "heat": 1}}},
    r"gas_giant\.jets\.profile": {"gas_giant": {**GIANT, "jets": {"profile": [{"speed": 90}]}}},
    r"gas_giant\.jets": {"gas_giant": {**GIANT, "bands": []}},
    r"gas_giant\.clouds\.source": {"gas_giant": {**GIANT, "clouds": {
        "source": [{"data": picture("red")}]}}},
    r"gas_giant|quality": {"gas_giant": GIANT},
    r"seeds\.atmosphere": {"warped": {}, "seeds": {"atmosphere": 1}},
    r"grading": {"warped": {}, "grading": {"gradient": [{"position": 0.3}, {"color": "red"}]}},
    r"colors_from": {"warped": {}, "colors_from": {"data": picture("red")}},
    r"solid\.biome_table": {"solid": {"biome_table": {"data": picture("red")}}},
}
GEOLOGY_AND_WEATHER = r"solid\.world|cloud_layer\.weather"
# These say how to read or resolve the rest, and have tests of their own.
NOT_PARAMETERS = (r"version|preset|cleared|reroll|.*\.name$|"
                  r"(colors_from|.*\.biome_table|.*\.source\[\])\.(?!data)")


def other_value(parameter, value):
    """A valid value well away from this one."""
    param = parameter.param
    if parameter.type in ("color", "bytes", "boolean"):
        return {"color": "#20c040", "bytes": picture("blue"), "boolean": not value}[parameter.type]
    if parameter.type == "choice":
        return next(choice for choice in parameter.choices if choice != value)
    value = float(value)
    if not param.HasField("max"):
        return int(value) + 1
    step = min(0.27 * (param.max - param.min), max(0.45 * abs(value), 0.27 * min(param.max, 60)))
    moved = value - step if value - step > param.min else value + step
    return moved if parameter.type == "number" else round(moved)


def holder_of(recipe, path):
    """The dictionary or list that holds a value, and its key there."""
    *parents, last = [0 if part == "0" else part for part in path.replace("[]", ".0").split(".")]
    for part in parents:
        recipe = recipe[part]
    return recipe, last


@pytest.mark.parametrize("group, only", [
    ("gas_giant", {}),
    (f"(?!gas_giant|{GEOLOGY_AND_WEATHER})", {}),
    # Those of the NOISE models must act on the others too.
    (r"solid\.(?!biome_table)|cloud_layer", {r"": WORLD}),
], ids=["giant", "others", "world"])
def test_every_parameter_changes_a_map_or_the_globe(server, group, only):
    api = Api(server)

    def looks(recipe, width):
        """The cheapest first."""
        globe = {"projection": "GLOBE", "camera": {"latitude": 40, "sun_azimuth": 70}}
        for antialias, output in itertools.product((False, True), ({}, globe)):
            output.update(width=width, format="RGB", antialias=antialias)
            yield files_in(api.Render(recipe=recipe, output=output))

    # Any other generator starts from its defaults.
    others = {each.name: {each.name: {}} for each in api.GetCatalog().generators
              if each.name not in ("gas_giant", "solid")}
    planets = only or {**PLANETS, **others, r"": LAYERED}
    checked, idle = 0, []
    for parameter in api.DescribeRecipe().parameters:
        path = parameter.path
        if parameter.type == "group" or not re.match(f"(?!{NOT_PARAMETERS})(?:{group})", path):
            continue
        planet = next(planet for pattern, planet in planets.items() if re.match(pattern, path))
        resolved = MessageToDict(api.ResolveRecipe(recipe={**planet, "steps": 30}),
                                 preserving_proto_field_name=True)
        # Resolving uses these two up.
        before = planet if path in ("colors_from.data", "seeds.atmosphere") else resolved
        after = copy.deepcopy(before)
        holder, key = holder_of(after, path)
        holder[key] = other_value(parameter, holder[key])
        checked += 1
        width = 1024 if path.endswith((".detail", ".puffs")) else 96
        if all(old == new for old, new in zip(looks(before, width), looks(after, width))):
            idle.append(path)
    assert idle == [] and checked > 90
