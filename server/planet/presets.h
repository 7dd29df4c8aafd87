#pragma once

#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "gasworks/v1/recipe.pb.h"
#include "server/planet/generator.h"

namespace gasworks {

// The files of every presets/ folder below this one, as they were at build time.
std::map<std::string, std::string> EmbeddedPresets();

// One file named "name@revision.json". Its keys are the names of the members from `summary` on.
struct Preset {
  std::string name;
  uint32_t revision = 0;
  std::string summary;
  v1::Recipe recipe;
  // Optional. Presets, as name@revision, of which the recipe's seed picks one to add to `recipe`.
  std::vector<std::string> choose_from;
  // Optional. Runs last. The file gives its name among a generator's PresetSeeders.
  Seeder seeder = nullptr;

  // Adds the preset's values to a recipe that holds only seeds.
  void ApplyTo(v1::Recipe& values) const;
  std::string PinnedName() const;
};

// By name, then by revision.
const std::vector<Preset>& AllPresets();

// Takes "name" for the newest revision, or "name@revision".
absl::StatusOr<const Preset*> FindPreset(absl::string_view name);

}  // namespace gasworks
