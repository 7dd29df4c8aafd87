#include "server/recipe/presets.h"

#include <google/protobuf/struct.pb.h>
#include <google/protobuf/util/json_util.h>

#include <algorithm>
#include <stdexcept>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/recipe/generate.h"

namespace gasworks {
namespace {

// The files are part of the build, so a bad one is a bug and not a status.
void ParseOrThrow(const std::string& file, const std::string& json,
                  google::protobuf::Message& message) {
  const auto status = google::protobuf::util::JsonStringToMessage(json, &message);
  if (!status.ok()) throw std::logic_error("preset " + file + ": " + status.ToString());
}

Preset Load(const std::string& file, const std::string& json) {
  google::protobuf::Struct contents;
  ParseOrThrow(file, json, contents);
  const size_t at = file.find('@');
  Preset preset{.name = file.substr(0, at),
                .revision = static_cast<uint32_t>(std::stoul(file.substr(at + 1))),
                .summary = contents.fields().at("summary").string_value()};
  ParseOrThrow(file, ToJson(contents.fields().at("recipe")), preset.recipe);
  if (contents.fields().count("generate") > 0) {
    const std::map<std::string, void (*)(v1::Recipe&)> generators = {
        {"any", GenerateAnyPlanet},   {"banded", GenerateBanded}, {"gas_giant", GenerateGasGiant},
        {"marbled", GenerateMarbled}, {"ridged", GenerateRidged}, {"warped", GenerateWarped}};
    preset.generate = generators.at(contents.fields().at("generate").string_value());
  }
  return preset;
}

}  // namespace

void Preset::ApplyTo(v1::Recipe& values) const {
  values.MergeFrom(recipe);
  if (generate != nullptr) generate(values);
}

std::string Preset::PinnedName() const { return absl::StrCat(name, "@", revision); }

const std::vector<Preset>& AllPresets() {
  static const std::vector<Preset> kPresets = [] {
    std::vector<Preset> presets;
    for (const auto& [file, json] : EmbeddedPresets()) presets.push_back(Load(file, json));
    std::ranges::sort(presets, {},
                      [](const Preset& one) { return std::tie(one.name, one.revision); });
    return presets;
  }();
  return kPresets;
}

absl::StatusOr<const Preset*> FindPreset(absl::string_view name) {
  const bool pinned = absl::StrContains(name, '@');
  const Preset* found = nullptr;
  std::vector<std::string> known;
  for (const Preset& preset : AllPresets()) {
    const std::string candidate = pinned ? preset.PinnedName() : preset.name;
    if (Folded(candidate) == Folded(name)) found = &preset;
    if (known.empty() || known.back() != candidate) known.push_back(candidate);
  }
  if (found != nullptr) return found;
  return Invalid("unknown preset ", Quoted(name), "; ", Suggestion(name, known));
}

}  // namespace gasworks
