#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "gasworks/v1/output.pb.h"
#include "gasworks/v1/recipe.pb.h"
#include "server/image/picture.h"

namespace gasworks {

// The references/ folder as it was at build time.
std::map<std::string, std::string> EmbeddedReferences();

namespace self_test {

// A picture of seed 1 of a preset revision, as tests/references/draw.py names it: PRESET.png for a
// panorama or a square globe, and PRESET.MAP.FACE-LEVEL-X-Y.png for a tile.
struct Reference {
  std::string preset;
  v1::Recipe recipe;  // Resolved.
  v1::Output output;  // Draws the same picture, as RGB.
  Picture picture;
};

// At draft quality, and at least one of each generator.
absl::StatusOr<std::vector<Reference>> BuiltInReferences();

// At the usual quality. Files that are not PNGs are passed over.
absl::StatusOr<std::vector<Reference>> ReferencesIn(const std::filesystem::path& folder);

}  // namespace self_test
}  // namespace gasworks
