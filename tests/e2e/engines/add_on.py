"""Uses the add-on in Blender's own window, and lists in steps.json what it saw."""

import json
import os
import sys
import traceback
from pathlib import Path

import bpy

ADD_ON, PROGRAM, SERVER = sys.argv[-3:]
seen = []


def until(condition):
    while not condition():
        yield


def use_it():
    bpy.ops.preferences.addon_install(filepath=ADD_ON)
    bpy.utils.refresh_script_paths()
    bpy.ops.preferences.addon_enable(module="gasworks_planets")
    state = sys.modules["gasworks_planets"].State
    preferences = bpy.context.preferences.addons["gasworks_planets"].preferences
    yield
    preferences.program = "no-such-program"
    if "Cannot find 'no-such-program'" in state.problem:
        seen.append("the program is missing")

    # The real program, which for as long as the file "hold" exists does not start.
    Path("held").write_text(f'#!/bin/sh\nwhile [ -e {Path.cwd()}/hold ]; do sleep 0.1; done\n'
                            f'exec {PROGRAM} "$@"\n')
    Path("held").chmod(0o755)
    preferences.program, preferences.server = str(Path("held").resolve()), SERVER
    yield from until(lambda: state.presets)
    choices = bpy.context.window_manager.gasworks
    if choices.preset == "jupiter" and not state.problem:
        seen.append("has the presets")

    choices.preset, choices.width, choices.seed = "banded", "1024", "7"
    Path("hold").touch()
    bpy.ops.gasworks.add_planet()
    job = state.job
    yield from range(10)
    if job.process.poll() is None and not bpy.ops.gasworks.add_planet.poll():
        seen.append("ran on while the program worked")
    bpy.ops.gasworks.cancel()
    if job.process.poll() is not None and not job.folder.exists():
        seen.append("cancelled")
    Path("hold").unlink()

    choices.seed = "-1"
    bpy.ops.gasworks.add_planet()
    yield from until(lambda: state.job is None)
    if state.problem.startswith("gasworks: ") and "seed" in state.problem:
        seen.append("shows the program's error")

    choices.seed = "7"
    bpy.ops.gasworks.add_planet()
    yield from until(lambda: state.job is None)
    planet = bpy.context.view_layer.objects.active
    color = bpy.data.images.get(f"color of {planet.name}")
    seen.append(state.problem or color.packed_file
                and f"added {planet.name} with packed maps {color.size[0]} wide")

    bpy.ops.preferences.addon_disable(module="gasworks_planets")
    if not hasattr(bpy.context.window_manager, "gasworks"):
        seen.append("is disabled")


def advance(steps=use_it()):
    """Blender calls this between its own events."""
    try:
        next(steps)
        return 0.05
    except StopIteration:
        pass
    except Exception:
        seen.append(traceback.format_exc())
    Path("steps.json").write_text(json.dumps(seen))
    os._exit(0)


bpy.app.timers.register(advance)
