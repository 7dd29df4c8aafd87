# Runs in Godot 3's editor, and quits once that has imported the project's pictures and models.
tool
extends SceneTree


func _idle(_delta):
	if imported("res://"):
		quit()


func imported(path):
	var folder = Directory.new()
	folder.open(path)
	folder.list_dir_begin(true, true)
	var name = folder.get_next()
	while name:
		if folder.current_is_dir():
			if not imported(path.plus_file(name)):
				return false
		elif name.get_extension() in ["png", "exr", "glb"]:
			var settings = ConfigFile.new()
			if settings.load(path.plus_file(name + ".import")) != OK or not settings.has_section("deps"):
				return false
		name = folder.get_next()
	return true
