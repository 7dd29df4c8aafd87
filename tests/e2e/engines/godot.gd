# Draws the scenes of test_engines.py in Godot 3, from scenes.json to NAME.out.png.
extends SceneTree


func _initialize():
	var file = File.new()
	file.open("res://scenes.json", File.READ)
	var scenes = parse_json(file.get_as_text())
	for name in scenes:
		var view = viewport_of(scenes[name])
		root.add_child(view)
		yield(VisualServer, "frame_post_draw")
		yield(VisualServer, "frame_post_draw")
		view.get_texture().get_data().save_png("res://%s.out.png" % name)
		view.queue_free()
	quit()


func viewport_of(scene):
	var view = Viewport.new()
	view.size = Vector2(scene.side, scene.side)
	view.own_world = true
	view.render_target_v_flip = true
	view.render_target_update_mode = Viewport.UPDATE_ALWAYS

	var camera = Camera.new()
	camera.set_orthogonal(2 * scene.half, 1, 20)
	camera.transform = facing_origin(scene.eye)
	camera.environment = Environment.new()
	camera.environment.background_mode = Environment.BG_COLOR
	view.add_child(camera)
	var sun = DirectionalLight.new()
	sun.transform = facing_origin(scene.sun)
	view.add_child(sun)
	view.add_child(load("res://" + scene.model).instance() if scene.has("model") else sphere(scene))
	return view


func facing_origin(from):
	var place = Transform(Basis(), 10 * Vector3(from[0], from[1], from[2]))
	return place.looking_at(Vector3.ZERO, Vector3.UP)


func sphere(scene):
	var material = SpatialMaterial.new()
	material.albedo_texture = load("res://" + scene.color)
	if scene.has("normal"):
		material.normal_enabled = true
		material.normal_texture = load("res://" + scene.normal)
	if scene.has("roughness"):
		material.roughness_texture = load("res://" + scene.roughness)
	var planet = MeshInstance.new()
	planet.mesh = SphereMesh.new()
	planet.material_override = material
	return planet
