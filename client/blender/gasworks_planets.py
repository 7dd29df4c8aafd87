"""A Blender add-on that adds planets, which it has the `gasworks` program draw."""

import json
import runpy
import shutil
import subprocess
import tempfile
import textwrap
import time
from pathlib import Path
from typing import Any, Callable, Optional

import bpy
from bpy.props import EnumProperty, PointerProperty, StringProperty

bl_info = {
    "name": "Gasworks Planets",
    "description": "Adds a procedural planet with moving cloud, air and rings",
    "location": "3D Viewport > Sidebar > Gasworks",
    "category": "Add Mesh",
    "blender": (3, 4, 0),
}

POLL_SECONDS = 0.2
WIDTHS = [(str(1024 * k), f"{k}K", f"Maps {1024 * k} pixels wide") for k in (1, 2, 4, 8, 16)]


class Job:
    """One run of the program, in a folder of its own. A timer polls it, so Blender never waits."""

    def __init__(self, label: str, arguments: list[str], finish: Callable[[Path], None]) -> None:
        preferences = bpy.context.preferences.addons[__name__].preferences
        program = shutil.which(preferences.program) or shutil.which(
            bpy.path.abspath(preferences.program))
        if not program:
            raise FileNotFoundError(f"Cannot find {preferences.program!r}. Install Gasworks, or "
                                    "give its program in this add-on's preferences")
        server = [f"--server={preferences.server}"] if preferences.server else []
        self.label, self.finish, self.start = label, finish, time.monotonic()
        self.folder = Path(tempfile.mkdtemp(prefix="gasworks-"))
        with open(self.folder / "out", "wb") as out, open(self.folder / "log", "wb") as log:
            self.process = subprocess.Popen([Path(program).absolute(), *arguments, *server],
                                            cwd=self.folder, stdin=subprocess.DEVNULL, stdout=out,
                                            stderr=log)

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        shutil.rmtree(self.folder, ignore_errors=True)


class State:
    job: Optional[Job] = None
    problem = ""
    # Blender keeps pointers into a menu's strings, so they must live on.
    presets: list[tuple[str, str, str]] = []


def start(label: str, arguments: list[str], finish: Callable[[Path], None]) -> None:
    stop()
    State.problem = ""
    try:
        State.job = Job(label, arguments, finish)
        bpy.app.timers.register(poll, first_interval=POLL_SECONDS, persistent=True)
    except OSError as error:
        State.problem = str(error)


def stop() -> None:
    if bpy.app.timers.is_registered(poll):
        bpy.app.timers.unregister(poll)
    if State.job:
        State.job.close()
    State.job = None


def poll() -> Optional[float]:
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            # Only the sidebar, as drawing a viewport again may restart its render.
            for region in area.regions:
                if area.type == "VIEW_3D" and region.type == "UI":
                    region.tag_redraw()
    job = State.job
    if job is None or job.process.poll() is None:
        return POLL_SECONDS if job else None
    State.job = None
    try:
        if job.process.returncode == 0:
            job.finish(job.folder)
        else:
            log = (job.folder / "log").read_text(errors="replace").strip()
            State.problem = log.rpartition("\n")[2] or "gasworks ended without a message"
    except Exception as error:  # Raised from a timer, it would show only in the console.
        State.problem = f"{job.label} failed: {error}"
    finally:
        job.close()
    return None


def list_presets() -> None:
    def finish(folder: Path) -> None:
        # The newest revision of each comes last.
        presets = sorted(json.loads((folder / "out").read_bytes())["presets"],
                         key=lambda preset: preset["revision"])
        summaries = {preset["name"]: preset["summary"] for preset in presets}
        State.presets = [(name, name.replace("-", " ").capitalize(), summaries[name])
                         for name in sorted(summaries, key=lambda name: (name != "jupiter", name))]

    start("Listing presets", ["presets", "--json"], finish)


def add_to_scene(folder: Path) -> None:
    script = runpy.run_path(str(folder / "planet/build_planet.py"))
    planet = script["add_planet"](folder / "planet")
    for thing in bpy.context.view_layer.objects:
        thing.select_set(thing == planet)
    bpy.context.view_layer.objects.active = planet
    with bpy.context.temp_override(window=bpy.context.window_manager.windows[0]):
        bpy.ops.ed.undo_push(message="Add Planet")


def with_properties(**properties: Any) -> Callable[[Any], Any]:
    """Blender reads a class's properties from its annotations, where type checkers expect types."""
    def annotate(kind: Any) -> Any:
        kind.__annotations__ = properties
        return kind
    return annotate


@with_properties(
    program=StringProperty(name="Program", subtype="FILE_PATH", default="gasworks",
                           description="The gasworks program, or its name if it is on PATH",
                           update=lambda _self, _context: list_presets()),
    server=StringProperty(name="Server", description="HOST:PORT; if empty, this machine draws",
                          update=lambda _self, _context: list_presets()))
class GasworksPreferences(bpy.types.AddonPreferences):
    bl_idname = __name__

    def draw(self, _context: Any) -> None:
        self.layout.prop(self, "program")
        self.layout.prop(self, "server")


@with_properties(
    preset=EnumProperty(name="Preset", items=lambda _self, _context: State.presets),
    seed=StringProperty(name="Seed", default="0",
                        description="A number or a name that decides everything random"),
    width=EnumProperty(name="Size", items=WIDTHS, default="2048"))
class GasworksChoices(bpy.types.PropertyGroup):
    pass


class GASWORKS_OT_add_planet(bpy.types.Operator):
    """Draw the planet in the background, and add it at the 3D cursor"""

    bl_idname, bl_label = "gasworks.add_planet", "Add Planet"

    @classmethod
    def poll(cls, _context: Any) -> bool:
        return bool(State.presets) and State.job is None

    def execute(self, context: Any) -> set[str]:
        choices = context.window_manager.gasworks
        start(f"Drawing {choices.preset}",
              ["package", "--engine=blender", "--output=planet", f"--preset={choices.preset}",
               f"--seed={choices.seed.strip() or 0}", f"--width={choices.width}"], add_to_scene)
        return {"FINISHED"}


class GASWORKS_OT_list_presets(bpy.types.Operator):
    """Ask the program for its presets again"""

    bl_idname, bl_label = "gasworks.list_presets", "Try Again"

    def execute(self, _context: Any) -> set[str]:
        list_presets()
        return {"FINISHED"}


class GASWORKS_OT_cancel(bpy.types.Operator):
    """Stop drawing"""

    bl_idname, bl_label = "gasworks.cancel", "Cancel"

    def execute(self, _context: Any) -> set[str]:
        stop()
        return {"FINISHED"}


class GASWORKS_PT_planet(bpy.types.Panel):
    bl_space_type, bl_region_type = "VIEW_3D", "UI"
    bl_category, bl_label = "Gasworks", "Planet"

    def draw(self, context: Any) -> None:
        for name in ("preset", "seed", "width") if State.presets else ():
            self.layout.prop(context.window_manager.gasworks, name)
        if State.job:
            self.layout.label(text=f"{State.job.label}: {time.monotonic() - State.job.start:.0f} s")
            self.layout.operator("gasworks.cancel")
        else:
            self.layout.operator("gasworks." + ("add_planet" if State.presets else "list_presets"))
        if context.space_data.shading.type != "RENDERED":
            self.layout.prop_enum(context.space_data.shading, "type", "RENDERED", text="Show Lit")
        # A label does not wrap by itself.
        letters = max(int(context.region.width / (7 * context.preferences.system.ui_scale)) - 6, 16)
        for line in textwrap.wrap(State.problem, letters):
            self.layout.label(text=line, translate=False)


CLASSES = (GasworksPreferences, GasworksChoices, GASWORKS_OT_add_planet, GASWORKS_OT_list_presets,
           GASWORKS_OT_cancel, GASWORKS_PT_planet)


def register() -> None:
    for kind in CLASSES:
        bpy.utils.register_class(kind)
    bpy.types.WindowManager.gasworks = PointerProperty(type=GasworksChoices)
    # Its preferences cannot be read yet.
    bpy.app.timers.register(list_presets, persistent=True)


def unregister() -> None:
    stop()
    if bpy.app.timers.is_registered(list_presets):
        bpy.app.timers.unregister(list_presets)
    del bpy.types.WindowManager.gasworks
    for kind in reversed(CLASSES):
        bpy.utils.unregister_class(kind)
