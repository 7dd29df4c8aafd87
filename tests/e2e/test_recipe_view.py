"""Recipes whose pictures exceed the 4 MiB that a stock gRPC client accepts."""

import base64
import io

import numpy as np
import pytest
from google.protobuf.json_format import MessageToDict
from PIL import Image

from api import SMALL, Api, files_in, pb, refusal
from browser import browsing, studio
from support import wait_for

BASIC = {"view": "RECIPE_VIEW_BASIC"}


def noise(width, height):
    file = io.BytesIO()
    values = np.random.default_rng(1).integers(0, 256, (height, width, 3), np.uint8)
    Image.fromarray(values).save(file, "PNG", compress_level=0)
    return {"name": "noise.png", "data": base64.b64encode(file.getvalue()).decode()}


def giant_from(picture):
    return {**SMALL, "gas_giant": {**SMALL["gas_giant"], "clouds": {"source": [picture]}}}


@pytest.fixture(scope="module")
def large():
    """A small picture in a large file, so that it costs nothing to decode."""
    picture = noise(16, 8)
    padded = base64.b64decode(picture["data"]) + bytes(5 << 20)
    return giant_from({**picture, "data": base64.b64encode(padded).decode()})


def test_basic_view_fits_a_stock_client_in_every_reply(server, large):
    api = Api(server)
    made = api.CreateSession(session={"recipe": large}, **BASIC)
    name, output = made.name, {"width": 16, "format": "JPEG"}
    saved = list(api.SaveSession(name=name, **BASIC))
    [file] = files_in(saved)
    sessions = [
        made, api.GetSession(name=name, **BASIC), api.StepSession(name=name, steps=1, **BASIC),
        api.UpdateSession(session={"name": name, "recipe": {"seed": 2}}, **BASIC),
        api.PlaySession(name=name, **BASIC), api.PauseSession(name=name, **BASIC),
        api.ForkSession(name=name, **BASIC),
        api.stub.RestoreSession(iter([pb.RestoreSessionRequest(data=file, **BASIC)]))]
    exports = [saved, list(api.ExportSession(name=name, output=output, **BASIC)),
               list(api.Render(recipe=large, output=output, **BASIC))]
    for recipe in (api.ResolveRecipe(recipe=large, **BASIC), *(one.recipe for one in sessions),
                   *(events[0].started.recipe for events in exports)):
        [picture] = recipe.gas_giant.clouds.source
        assert (picture.name, picture.data) == ("noise.png", b"")
        assert recipe.gas_giant.bands

    assert "larger than max" in refusal(lambda: api.GetSession(name=name))
    roomy = Api(server, ("grpc.max_receive_message_length", -1))
    for session in sessions[-3:]:
        [picture] = roomy.GetSession(name=session.name).recipe.gas_giant.clouds.source
        assert len(picture.data) > 5 << 20
    shown = server.json("session", "show", name)["recipe"]
    [sent] = large["gas_giant"]["clouds"]["source"]
    assert shown["gas_giant"]["clouds"]["source"] == [
        {**sent, "version": 2, "layout": "PANORAMA", "width": 16, "height": 8}]


def test_recipe_without_its_pictures_is_refused_and_so_is_an_unknown_view(server):
    api = Api(server)
    light = api.CreateSession(session={"recipe": giant_from(noise(16, 8))}, **BASIC)
    error = refusal(lambda: api.UpdateSession(session=MessageToDict(light), update_mask="recipe"))
    assert error.startswith("INVALID_ARGUMENT: gas_giant.clouds.source")
    error = refusal(lambda: api.stub.StepSession(
        pb.StepSessionRequest(name=light.name, steps=1, view=7)))
    assert error.startswith("INVALID_ARGUMENT: view is 7")
    assert api.GetSession(name=light.name).step == light.step


def test_studio_keeps_the_pictures_that_replies_to_edits_leave_out(server):
    api = Api(server)
    name = api.create(giant_from(noise(16, 8)))
    source = api.GetSession(name=name).recipe.gas_giant.clouds.source
    with studio("--server", server.address) as (url, _), browsing(url, "800,500") as page:
        assert page.session() == name
        page.type('[data-path="gas_giant.clouds.high_color"] .hex', "#123456")
        wait_for(lambda: api.GetSession(name=name).revision == 2)
        page.picture()
        page.click("#regrow")
        wait_for(lambda: page.session() != name)
        regrown = api.GetSession(name=page.session()).recipe.gas_giant.clouds
    assert (regrown.source, regrown.high_color) == (source, "#123456")
