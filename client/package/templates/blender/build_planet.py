"""Adds the planet in this folder to the scene: blender --python build_planet.py"""

import json
import sys
from math import cos, pi, sin, tau
from pathlib import Path
from typing import Any, Callable

import bpy
from mathutils import Vector

Point = tuple[float, float, float]


def this_folder() -> Path:
    # The Text Editor gives a script a made-up path, which ends in its text's name.
    text = bpy.data.texts.get(Path(__file__).name)
    path = __file__ if Path(__file__).is_file() or not text else bpy.path.abspath(text.filepath)
    return Path(path).resolve().parent


sys.path.insert(0, str(this_folder()))
try:
    from gasworks_nodes import build
    from gasworks_shading import Shading, drive
finally:
    # Another planet may come with other versions of them.
    sys.path.pop(0)
    for module in ("gasworks_nodes", "gasworks_shading"):
        sys.modules.pop(module, None)


def add_object(name: str, data: Any, collection: Any, parent: Any = None) -> Any:
    thing = bpy.data.objects.new(name, data)
    thing.parent = parent
    collection.objects.link(thing)
    return thing


def grid_mesh(name: str, columns: int, rows: int, point: Callable[[float, float], Point],
              normal: Callable[[Point], Point]) -> Any:
    """`point` takes u and v from 0 to 1."""
    uvs = [(x / columns, y / rows) for y in range(rows + 1) for x in range(columns + 1)]
    corners = [y * (columns + 1) + x for y in range(rows) for x in range(columns)]
    points = [point(*uv) for uv in uvs]
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(points, [], [(i, i + 1, i + columns + 2, i + columns + 1) for i in corners])
    mesh.polygons.foreach_set("use_smooth", [True] * len(corners))
    mesh.uv_layers.new().data.foreach_set(
        "uv", [part for loop in mesh.loops for part in uvs[loop.vertex_index]])
    # Stated, because the vertices along the seam are not joined.
    if hasattr(mesh, "use_auto_smooth"):
        mesh.use_auto_smooth = True
    mesh.normals_split_custom_set_from_vertices([Vector(normal(p)).normalized() for p in points])
    return mesh


def spheroid(name: str, radius: float, polar: float, columns: int) -> Any:
    def point(u: float, v: float) -> Point:
        # A row of no width would have no normals.
        across = radius * max(sin(pi * v), 1e-4)
        return -across * cos(tau * u), -across * sin(tau * u), -radius * polar * cos(pi * v)

    return grid_mesh(name, columns, columns // 2, point, lambda p: (p[0], p[1], p[2] / polar ** 2))


def annulus(name: str, inner: float, outer: float) -> Any:
    def point(u: float, v: float) -> Point:
        radius = 1.01 * outer + v * (inner - 1.01 * outer)
        return radius * cos(tau * u), radius * sin(tau * u), 0

    return grid_mesh(name, 64, 1, point, lambda _: (0, 0, 1))


def set_known(owner: Any, **values: Any) -> None:
    """Sets those properties that this version of Blender has."""
    for name, value in values.items():
        if hasattr(owner, name):
            setattr(owner, name, value)


def add_part(mesh: Any, add_nodes: Callable[[], None], body: Any, transparent: bool) -> None:
    material = bpy.data.materials.new(mesh.name)
    if not material.node_tree:
        material.use_nodes = True
    build(material.node_tree, add_nodes)
    # Sampling these as lamps would only add noise.
    set_known(getattr(material, "cycles", None), sample_as_light=False, emission_sampling="NONE")
    mesh.materials.append(material)
    part = add_object(mesh.name, mesh, body.users_collection[0], body)
    if transparent:
        # The surface works out their shadows itself, the same in both renderers.
        set_known(material, blend_method="BLEND", surface_render_method="BLENDED",
                  shadow_method="NONE")
        part.visible_shadow = part.visible_diffuse = False


def load_map(path: Path, name: str, title: str) -> Any:
    image = bpy.data.images.load(str(path))
    image.name = f"{name} of {title}"
    image.alpha_mode = "CHANNEL_PACKED"
    if name in ("flow", "height", "normal", "specular"):
        image.colorspace_settings.name = "Non-Color"
    image.pack()  # So that the .blend is whole without this folder.
    return image


def facing(direction: Point) -> Any:
    """For a lamp or a camera that lies this way from what it points at."""
    return Vector(direction).to_track_quat("Z", "Y").to_euler()


def find_or_add_sun(collection: Any) -> Any:
    for thing in bpy.context.scene.objects:
        if thing.type == "LIGHT" and thing.data.type == "SUN":
            return thing
    sun = add_object("Sun", bpy.data.lights.new("Sun", "SUN"), collection)
    sun.data.energy = pi  # Leaves white ground white.
    sun.rotation_euler = facing((-0.6, -0.7, 0.4))
    return sun


def add_planet(folder: Path) -> Any:
    """Returns the object that holds its parts."""
    settings = json.loads((folder / "planet.json").read_text(encoding="utf-8"))
    name, look, scene = settings["name"], settings["uniforms"], bpy.context.scene
    collection = bpy.data.collections.new(name)
    scene.collection.children.link(collection)
    planet = add_object(name, None, collection)
    planet.location = scene.cursor.location
    planet.rotation_euler.y = settings["tilt"]
    planet["steps_per_second"] = settings["stepsPerSecond"]
    planet["spin_radians_per_second"] = settings["spinPerSecond"]

    seconds = "(frame - 1) * fps_base / fps"
    clock = {"fps": (scene, "render.fps"), "fps_base": (scene, "render.fps_base")}
    steps = f"{seconds} * rate", {**clock, "rate": (planet, '["steps_per_second"]')}
    body = add_object(f"Body of {name}", None, collection, planet)
    drive(body, "rotation_euler", f"{seconds} * spin", 2, **clock,
          spin=(planet, '["spin_radians_per_second"]'))

    images = {key: load_map(folder / path, key, name) for key, path in settings["maps"].items()}
    shading = Shading(settings, images, find_or_add_sun(collection), steps)
    polar = look["shape"][1]
    add_part(spheroid(f"Surface of {name}", 1, polar, 256), shading.surface, body, False)
    if settings["airRadius"]:
        add_part(spheroid(f"Air of {name}", settings["airRadius"], polar, 64), shading.air, body,
                 True)
    if look["ringOuter"]:
        add_part(annulus(f"Rings of {name}", look["ringInner"], look["ringOuter"]), shading.rings,
                 body, True)

    if not scene.camera:
        direction = (0, -0.96, 0.27)
        scene.camera = add_object("Camera", bpy.data.cameras.new("Camera"), collection)
        scene.camera.location = planet.location + 5.6 * settings["reach"] * Vector(direction)
        scene.camera.rotation_euler = facing(direction)
    return planet


def clear_startup_scene() -> None:
    """Makes space of Blender's own first scene, whose cube would hide the planet."""
    if bpy.data.filepath or set(bpy.data.objects.keys()) != {"Camera", "Cube", "Light"}:
        return
    for thing in list(bpy.data.objects):
        bpy.data.objects.remove(thing)
    scene = bpy.context.scene
    scene.world = bpy.data.worlds.new("Space")
    scene.world.color = (0, 0, 0)
    if scene.world.node_tree:
        scene.world.node_tree.nodes["Background"].inputs["Strength"].default_value = 0
    scene.view_settings.view_transform = "Standard"


if __name__ == "__main__":
    # From the Text Editor, the scene may be one that the user has begun to work on.
    if Path(__file__).name in (Path(word).name for word in sys.argv):
        clear_startup_scene()
    add_planet(this_folder())
