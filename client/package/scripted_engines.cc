// three.js and Blender, whose scripts read the planet from JSON.

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "client/package/engines.h"
#include "client/package/lighting_glsl.h"
#include "client/package/look.h"
#include "client/package/names.h"

namespace gasworks::packaging {
namespace {

// From values that are JSON already.
std::string JsonObject(const Fields& members, const std::string& indent = "") {
  const auto line = [&](std::string* out, const Fields::value_type& member) {
    absl::StrAppend(out, "\n  ", indent, JsonString(member.first), ": ", member.second);
  };
  return absl::StrCat("{", absl::StrJoin(members, ",", line), "\n", indent, "}");
}

Fields SettingsOf(const Fields& fields, const Export& maps) {
  const Look look(maps);
  Fields paths;
  for (const ExportedFile& file : maps.files) paths[file.header.map()] = JsonString(file.path);
  Fields uniforms;
  for (const auto& [name, values] : look.Uniforms())
    uniforms[name] = values.size() == 1 ? Number(values[0]) : "[" + Numbers(values) + "]";
  return {{"name", JsonString(fields.at("name"))},
          {"tilt", Number(look.tilt)},
          {"reach", Number(look.Reach())},
          {"airRadius", Number(look.lighting.air_radius())},
          {"stepsPerSecond", Number(look.steps_per_second)},
          {"spinPerSecond", Number(kSpinPerSecond)},
          {"cloudDriftPerStep", Number(look.cloud_drift)},
          {"flowCycleSteps", Number(look.flow_cycle_steps)},
          {"maps", JsonObject(paths, "  ")},
          {"uniforms", JsonObject(uniforms, "  ")}};
}

// A page that is opened from the disk may load neither modules nor textures, but may load this
// script, which holds them as data URLs. Large maps would be too slow to load so.
void AddCopiesForFileUrls(Package& package) {
  constexpr size_t kMostBytes = 32 << 20;
  size_t bytes = 0;
  for (const ExportedFile& file : package.maps.files) bytes += file.size_bytes;
  if (bytes > kMostBytes) return;
  Fields urls;
  const auto add = [&](const std::string& path, const char* type) {
    urls[path] =
        absl::StrCat("\"data:", type, ";base64,", absl::Base64Escape(package.files[path]), "\"");
  };
  add("planet.js", "text/javascript");
  for (const ExportedFile& file : package.maps.files) add(file.path, "image/png");
  package.files["copies.js"] = FromTemplate("three/copies.js", {{"urls", JsonObject(urls)}});
}

}  // namespace

void WriteThree(Fields& fields, Package& package) {
  fields["settings"] = JsonObject(SettingsOf(fields, package.maps));
  const std::string shading =
      FromTemplate("shading.glsl", {{"lighting", LightingGlsl()}, {"sampler_hints", ""}});
  // It goes into a template literal.
  fields["shading"] = absl::StrReplaceAll(shading, {{"`", "\\`"}});
  fields["title"] = HtmlText(fields["name"]);
  for (const char* file : {"planet.js", "index.html", "README.txt"})
    package.files[file] = FromTemplate(absl::StrCat("three/", file), fields);
  AddCopiesForFileUrls(package);
}

void WriteBlender(Fields& fields, Package& package) {
  // Its nodes are a port of the GLSL, whose numbers they take from here.
  Fields constants;
  for (const auto& [name, value] : LightingConstants()) constants[name] = Number(value);
  Fields settings = SettingsOf(fields, package.maps);
  settings["constants"] = JsonObject(constants, "  ");
  package.files["planet.json"] = JsonObject(settings) + "\n";
  package.files["README.txt"] = FromTemplate("blender/README.txt", fields);
  for (const auto& [path, text] : EmbeddedTemplates()) {
    if (absl::string_view name = path;
        path.ends_with(".py") && absl::ConsumePrefix(&name, "blender/"))
      package.files[std::string(name)] = text;
  }
}

}  // namespace gasworks::packaging
