# Runs in Godot 3's editor, and quits once that has imported the project's pictures and models.
tool
extends SceneTree


func _idle(_delta):
	var folder = Directory.new()
	folder.open("res://")
	folder.list_dir_begin()
	var name = folder.get_next()
	while name:
		if name.get_extension() in ["png", "exr", "glb"] and not folder.file_exists(name + ".import"):
			return
		name = folder.get_next()
	quit()
