"""Updates that make a session what its recipe alone would give."""

import pytest

from api import Api, files_in, refusal
from support import serving

GIANT = {"preset": "jupiter", "steps": 20, "gas_giant": {"resolution": 48}}
WIND = {"gas_giant": {"eddies": {"speed": 60}}}
COLOR = {"gas_giant": {"clouds": {"high_color": "#ff0000", "contrast": 2}}, "grading": {"hue": 30}}


def settle(api, name, recipe):
    return api.UpdateSession(session={"name": name, "recipe": recipe}, settle=True)


def look(api, name):
    return api.export(name, format="RGB", antialias=False)


def fresh(api, name):
    request = {"output": {"width": 128, "format": "RGB", "antialias": False}}
    return files_in(api.Render(recipe=api.recipe_of(name), **request))[0]


@pytest.mark.parametrize("painter", ["LAYERED", "ADVECTED"])
def test_settled_session_is_what_render_draws_and_undoing_is_exact(server, painter):
    api = Api(server)
    name = api.create({**GIANT, "gas_giant": {"resolution": 48, "painter": painter, "spin_up": 30,
                                              "advected": {"resolution": 32}}})
    first, before = look(api, name), api.recipe_of(name)
    # Colours move no gas, so only the painter that carries them has to start again.
    assert settle(api, name, COLOR).on_gpu == (painter == "LAYERED")
    assert look(api, name) == fresh(api, name) != first
    assert not settle(api, name, WIND).on_gpu
    assert look(api, name) == fresh(api, name)
    api.UpdateSession(session={"name": name, "recipe": before}, update_mask="recipe", settle=True)
    assert look(api, name) == first


def test_new_land_is_left_for_the_next_call_and_a_new_colour_is_not(server):
    api = Api(server)
    name = api.create({"solid": {"model": "GEOLOGY"}, "quality": "DRAFT"})
    assert settle(api, name, {"solid": {"hue_shift": 40}}).on_gpu
    assert not settle(api, name, {"solid": {"world": {"sea_cover": 20}}}).on_gpu
    assert look(api, name) == fresh(api, name)


def test_plain_update_carries_on_until_one_settles_and_all_outlasts_a_restart():
    def unsettled():
        return api.PreviewSession(name=name, output={"width": 16}).frame.unsettled

    with serving("--state-dir", "state") as server:
        api = Api(server)
        name = api.create(GIANT)
        assert not unsettled()
        api.update(name, WIND)
        assert unsettled() and look(api, name) != fresh(api, name)
        api.ForkSession(name=name)  # Writes a checkpoint, which settling must set aside.
        settle(api, name, COLOR)
        settled = fresh(api, name)
        server.kill()
    with serving("--state-dir", "state") as server:
        api = Api(server)
        assert look(api, name) == settled and not unsettled()
        api.StepSession(name=name, steps=5)
        api.update(name, {"gas_giant": {"eddies": {"speed": 5}}})
        api.StepSession(name=name, steps=13)
        carried_on = look(api, name)
        server.succeed("session", "save", name, "-o", "saved.gasworks")
        server.kill()
    with serving("--state-dir", "state", "--max-steps", 30) as server:
        api = Api(server)
        assert look(api, name) == carried_on and unsettled()
        assert api.GetSession(name=name).notice == ""
        copy = "sessions/" + server.succeed("session", "restore", "saved.gasworks").strip()
        assert look(api, copy) == carried_on
        assert "--max-steps" in refusal(lambda: settle(api, name, WIND))
        assert api.GetSession(name=name).recipe.gas_giant.eddies.speed == 5
