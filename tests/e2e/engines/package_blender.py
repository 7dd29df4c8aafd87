"""Draws the shots of packages.py in Blender, from shots.json to NAME.png and NAME.txt."""

import json
import math
import runpy
import sys
from pathlib import Path

import bpy
from mathutils import Matrix, Vector

RENDERER = sys.argv[-1]


def facing_origin(direction, up):
    """From directions in Gasworks' frame, where Y is up."""
    back, up = (Vector((x, -z, y)) for x, y, z in (direction, up))
    right = up.cross(back).normalized()
    return Matrix((right, back.cross(right), back)).transposed().to_euler(), 10 * back


def open_package(folder):
    bpy.ops.wm.read_factory_settings()
    sys.argv.append("build_planet.py")
    runpy.run_path(f"{folder}/build_planet.py", run_name="__main__")
    [planet] = [thing for thing in bpy.data.objects if "steps_per_second" in thing]
    return planet


def draw(name, shot, planet):
    scene = bpy.context.scene
    camera = scene.camera
    camera.rotation_euler, camera.location = facing_origin(shot["eye"], shot["up"])
    camera.data.type, camera.data.ortho_scale = "ORTHO", 2 * shot["half"]
    bpy.data.objects["Sun"].rotation_euler = facing_origin(shot["sun"], shot["up"])[0]
    planet["spin_radians_per_second"] = math.tau * shot["turns"]
    planet["steps_per_second"] = float(shot["steps"])
    planet.update_tag()
    scene.frame_set(1 + scene.render.fps)
    renamed = RENDERER == "BLENDER_EEVEE" and (4, 2) <= bpy.app.version < (5, 0)
    scene.render.engine = "BLENDER_EEVEE_NEXT" if renamed else RENDERER
    scene.cycles.samples, scene.cycles.use_denoising, scene.eevee.taa_render_samples = 8, False, 4
    scene.cycles.filter_width = scene.render.filter_size = 1
    scene.render.dither_intensity = 0
    scene.render.resolution_x = scene.render.resolution_y = shot["side"]
    scene.render.filepath = str(Path(f"{name}.png").resolve())
    bpy.ops.render.render(write_still=True)
    Path(f"{name}.txt").write_text(planet.name, encoding="utf-8")


def main():
    folder = None
    for name, shot in json.loads(Path("shots.json").read_text()).items():
        if shot["folder"] != folder:
            folder = shot["folder"]
            planet = open_package(folder)
        draw(name, shot, planet)


main()
