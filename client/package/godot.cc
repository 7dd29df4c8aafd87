#include "absl/strings/str_cat.h"
#include "client/package/engines.h"
#include "client/package/lighting_glsl.h"
#include "client/package/look.h"
#include "client/package/names.h"

namespace gasworks::packaging {
namespace {

// What each version calls things.
struct GodotVersion {
  std::string folder;
  Fields words;
};

std::vector<GodotVersion> GodotVersions() {
  return {{"",
           {{"godot4", "yes"},
            {"format", "3"},
            {"q", "\""},  // Around a resource's id.
            {"Node3D", "Node3D"},
            {"3D", "3D"},
            {"Texture", "Texture2D"},
            {"position", "position"},
            {"parameter", "shader_parameter"},
            {"shader_extension", "gdshader"},
            {"sampler_hints", " : filter_linear_mipmap_anisotropic, repeat_enable"},
            {"MODEL_MATRIX", "MODEL_MATRIX"}}},
          {"godot3/",
           {{"format", "2"},
            {"q", ""},
            {"Node3D", "Spatial"},
            {"3D", ""},
            {"Texture", "Texture"},
            {"position", "translation"},
            {"parameter", "shader_param"},
            {"shader_extension", "shader"},
            {"sampler_hints", ""},
            {"MODEL_MATRIX", "WORLD_MATRIX"}}}};
}

// The lines of a material that load the maps, and those that set the uniforms.
void AddMaterialFields(const Export& maps, const Look& look, Fields& fields) {
  int id = 1;  // The shader's.
  for (const ExportedFile& file : maps.files) {
    fields["id"] = absl::StrCat(fields["q"], ++id, fields["q"]);
    fields["path"] = file.path;
    fields["map"] = file.header.map();
    fields["textures"] +=
        Filled("\n[ext_resource type=\"{{Texture}}\" path=\"{{path}}\" id={{id}}]", fields);
    fields["uniforms"] += Filled("\n{{parameter}}/{{map}}Map = ExtResource({{id}})", fields);
  }
  for (const auto& [name, values] : look.Uniforms()) {
    absl::StrAppend(&fields["uniforms"], "\n", fields["parameter"], "/", name, " = ",
                    values.size() == 1 ? Number(values[0]) : "Vector3(" + Numbers(values) + ")");
  }
}

void WriteProject(const GodotVersion& version, const Look& look, Fields fields, Package& package) {
  fields.insert(version.words.begin(), version.words.end());
  fields["lighting"] = LightingGlsl();
  fields["shading"] = FromTemplate("shading.glsl", fields);
  AddMaterialFields(package.maps, look, fields);
  const auto write = [&](const std::string& path, const std::string& from) {
    package.files[version.folder + path] = FromTemplate("godot/" + from, fields);
  };
  for (const char* file : {"project.godot", "demo.tscn", "planet.tscn", "planet.gd"})
    write(file, file);
  for (const ExportedFile& file : package.maps.files) {
    // A project cannot read outside its folder.
    package.files.try_emplace(version.folder + file.path, package.files[file.path]);
    write(file.path + ".import", "texture.import");
  }
  for (const std::string part : {"surface", "air", "rings"}) {
    if (part != "surface" && fields[part].empty()) continue;
    fields["part"] = part;
    fields["is_" + part] = "yes";
    write(part + "." + fields["shader_extension"], "part.shader");
    write(part + ".tres", "material.tres");
    fields.erase("is_" + part);
  }
}

}  // namespace

void WriteGodot(Fields& fields, Package& package) {
  constexpr double kCameraDistance = 4.4;  // In reaches, at which a view of 30 degrees fits.
  const Look look(package.maps);
  fields.insert({{"quoted_name", JsonString(fields["name"])},
                 {"roll", Number(-look.tilt)},
                 {"air", look.lighting.air_radius() > 0 ? "yes" : ""},
                 {"air_radius", Number(look.lighting.air_radius())},
                 {"air_diameter", Number(2 * look.lighting.air_radius())},
                 {"ring_diameter", Number(2 * look.ring_outer)},
                 {"camera_distance", Number(kCameraDistance * look.Reach())},
                 {"steps_per_second", Number(look.steps_per_second)},
                 {"spin", Number(kSpinPerSecond)},
                 {"cloud_drift", Number(look.cloud_drift)},
                 {"flow_cycle_steps", Number(look.flow_cycle_steps)}});
  package.files["README.txt"] = FromTemplate("godot/README.txt", fields);
  package.files["godot3/.gdignore"] = "";
  for (const GodotVersion& version : GodotVersions()) WriteProject(version, look, fields, package);
}

}  // namespace gasworks::packaging
