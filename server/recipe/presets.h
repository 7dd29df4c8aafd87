#pragma once

#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "gasworks/v1/recipe.pb.h"

namespace gasworks {

// The presets/ folder as it was at build time.
std::map<std::string, std::string> EmbeddedPresets();

// One file of presets/, which is named "name@revision.json" and holds a summary and a recipe.
struct Preset {
  std::string name;
  uint32_t revision = 0;
  std::string summary;
  v1::Recipe recipe;
  // The function of generate.h that the file names, if any.
  void (*generate)(v1::Recipe& recipe) = nullptr;

  // Adds the preset's values to a recipe that holds only seeds.
  void ApplyTo(v1::Recipe& values) const;
  std::string PinnedName() const;
};

// By name, then by revision.
const std::vector<Preset>& AllPresets();

// Takes "name" for the newest revision, or "name@revision".
absl::StatusOr<const Preset*> FindPreset(absl::string_view name);

}  // namespace gasworks
