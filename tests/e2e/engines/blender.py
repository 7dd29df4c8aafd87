"""Draws the scenes of test_engines.py in Blender, from scenes.json to NAME.out.png."""

import json
from pathlib import Path

import bpy
import numpy
from mathutils import Vector

# Blender 3.4's glTF importer uses this name, which Debian's NumPy no longer has.
numpy.bool = numpy.bool_


def add_facing_origin(data, direction):
    """From a direction in Gasworks' frame, where Y is up."""
    x, y, z = direction
    thing = bpy.data.objects.new(data.name, data)
    thing.location = 10 * Vector((x, -z, y))
    thing.rotation_euler = thing.location.to_track_quat("Z", "Y").to_euler()
    bpy.context.collection.objects.link(thing)
    return thing


def add_sphere(scene):
    material = bpy.data.materials.new("planet")
    material.use_nodes = True
    nodes, link = material.node_tree.nodes, material.node_tree.links.new
    inputs = nodes["Principled BSDF"].inputs

    def texture(key):
        node = nodes.new("ShaderNodeTexImage")
        node.image = bpy.data.images.load(str(Path(scene[key]).resolve()))
        assert node.image.size[0] > 0, scene[key]
        if key != "color":
            node.image.colorspace_settings.name = "Non-Color"
        return node.outputs["Color"]

    link(texture("color"), inputs["Base Color"])
    inputs["Roughness"].default_value = 1
    if "roughness" in scene:
        link(texture("roughness"), inputs["Roughness"])
    if "normal" in scene:
        normals = nodes.new("ShaderNodeNormalMap")
        link(texture("normal"), normals.inputs["Color"])
        link(normals.outputs["Normal"], inputs["Normal"])
    bpy.ops.mesh.primitive_uv_sphere_add(segments=64, ring_count=32)
    bpy.ops.object.shade_smooth()
    bpy.context.object.data.materials.append(material)


def draw(name, scene):
    for thing in list(bpy.data.objects):
        bpy.data.objects.remove(thing)
    if "model" in scene:
        bpy.ops.import_scene.gltf(filepath=scene["model"])
    else:
        add_sphere(scene)
    sun = bpy.data.lights.new("sun", "SUN")
    sun.energy = numpy.pi
    add_facing_origin(sun, scene["sun"])
    camera = bpy.data.cameras.new("camera")
    camera.type, camera.ortho_scale = "ORTHO", 2 * scene["half"]
    stage = bpy.context.scene
    stage.camera = add_facing_origin(camera, scene["eye"])
    stage.world = None
    stage.view_settings.view_transform = "Standard"
    stage.render.engine = "CYCLES"
    stage.cycles.samples, stage.cycles.use_denoising = 16, False
    stage.render.resolution_x = stage.render.resolution_y = scene["side"]
    stage.render.filepath = str(Path(f"{name}.out.png").resolve())
    bpy.ops.render.render(write_still=True)


for entry in json.loads(Path("scenes.json").read_text()).items():
    draw(*entry)
Path("materials.json").write_text(json.dumps(bpy.data.materials.keys()))
