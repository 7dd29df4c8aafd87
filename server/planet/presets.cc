#include "server/planet/presets.h"

#include <google/protobuf/struct.pb.h>
#include <google/protobuf/util/json_util.h>

#include <algorithm>
#include <stdexcept>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/planet/random/seeding.h"
#include "server/recipe/seeded_random.h"

namespace gasworks {
namespace {

// The files are part of the build, so a bad one is a bug and not a status.
void ParseOrThrow(const std::string& file, const std::string& json,
                  google::protobuf::Message& message) {
  const auto status = google::protobuf::util::JsonStringToMessage(json, &message);
  if (!status.ok()) throw std::logic_error("preset " + file + ": " + status.ToString());
}

Seeder FindSeeder(const std::string& file, const std::string& name) {
  Seeders seeders = RandomPlanetSeeders();
  for (const GeneratorInfo& info : AllGenerators()) seeders.merge(info.generator->PresetSeeders());
  if (!seeders.contains(name))
    throw std::logic_error("preset " + file + ": no generator has the seeder " + name);
  return seeders[name];
}

Preset Load(const std::string& path, const std::string& json) {
  const std::string file = path.substr(path.rfind('/') + 1);
  google::protobuf::Struct contents;
  ParseOrThrow(file, json, contents);
  const size_t at = file.find('@');
  Preset preset{.name = file.substr(0, at),
                .revision = static_cast<uint32_t>(std::stoul(file.substr(at + 1))),
                .summary = contents.fields().at("summary").string_value()};
  ParseOrThrow(file, ToJson(contents.fields().at("recipe")), preset.recipe);
  auto& keys = *contents.mutable_fields();
  for (const auto& choice : keys["choose_from"].list_value().values()) {
    // A bare name would follow new revisions, and so change this preset.
    if (!absl::StrContains(choice.string_value(), '@'))
      throw std::logic_error("preset " + file + ": choose_from needs name@revision");
    preset.choose_from.push_back(choice.string_value());
  }
  if (keys.contains("seeder")) preset.seeder = FindSeeder(file, keys["seeder"].string_value());
  return preset;
}

}  // namespace

void Preset::ApplyTo(v1::Recipe& values) const {
  values.MergeFrom(recipe);
  if (!choose_from.empty()) {
    // Not a layer's seed, so that a new surface is of the same kind.
    const SeededRandom kind = SeededRandom(values.seed())["random"]["kind"];
    const std::string& chosen = choose_from[kind.Integer(0, std::ssize(choose_from) - 1)];
    FindPreset(chosen).value()->ApplyTo(values);
  }
  if (seeder != nullptr) seeder(values);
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
