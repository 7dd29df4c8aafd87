# Draws the shots of packages.py in Godot 3, from shots.json to NAME.png and NAME.txt, and the
# project's main scene to main.png. All are in the folder above the project.
extends SceneTree


func _initialize():
	var file = File.new()
	file.open("../shots.json", File.READ)
	var shots = parse_json(file.get_as_text())
	for name in shots:
		var shot = shots[name]
		var view = viewport_of(shot)
		var planet = load("res://%s/planet.tscn" % shot.folder).instance()
		planet.steps_per_second = shot.steps
		planet.spin_radians_per_second = TAU * shot.turns
		view.add_child(planet)
		root.add_child(view)
		yield(VisualServer, "frame_post_draw")
		planet.set_process(false)
		planet.seconds = 0
		planet._process(1.0)
		yield(VisualServer, "frame_post_draw")
		yield(VisualServer, "frame_post_draw")
		view.get_texture().get_data().save_png("../%s.png" % name)
		file.open("../%s.txt" % name, File.WRITE)
		file.store_string(planet.planet_name)
		file.close()
		view.queue_free()
	root.add_child(load(ProjectSettings.get_setting("application/run/main_scene")).instance())
	yield(VisualServer, "frame_post_draw")
	yield(VisualServer, "frame_post_draw")
	root.get_texture().get_data().save_png("../main.png")
	file.open("../main.txt", File.WRITE)
	file.store_string(ProjectSettings.get_setting("application/config/name"))
	file.close()
	quit()


func viewport_of(shot):
	var view = Viewport.new()
	view.size = Vector2(shot.side, shot.side)
	view.own_world = true
	view.msaa = Viewport.MSAA_4X
	view.render_target_v_flip = true
	view.render_target_update_mode = Viewport.UPDATE_ALWAYS
	var camera = Camera.new()
	camera.set_orthogonal(2 * shot.half, 1, 20)
	camera.transform = facing_origin(shot.eye, shot.up)
	camera.environment = Environment.new()
	camera.environment.background_mode = Environment.BG_COLOR
	view.add_child(camera)
	var sun = DirectionalLight.new()
	sun.transform = facing_origin(shot.sun, shot.up)
	view.add_child(sun)
	return view


func facing_origin(from, up):
	var place = Transform(Basis(), 10 * Vector3(from[0], from[1], from[2]))
	return place.looking_at(Vector3.ZERO, Vector3(up[0], up[1], up[2]))
