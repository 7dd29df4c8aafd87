#include "server/self_test/references.h"

#include <re2/re2.h>

#include <fstream>
#include <sstream>

#include "absl/strings/ascii.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/image/decode.h"
#include "server/planet/resolve.h"
#include "server/render/limits.h"

namespace gasworks::self_test {
namespace {

absl::StatusOr<Reference> ReadReference(const std::string& name, const std::string& png,
                                        bool draft) {
  constexpr int kLongestSide = 1024;
  Reference reference;
  std::string map_name;
  std::string face_name;
  glm::uvec3 place;
  auto map = v1::Output::COLOR;
  auto face = v1::Tile::PX;
  const bool is_tile =
      RE2::FullMatch(name, R"(([^.]+)\.(\w+)\.(\w+)-(\d+)-(\d+)-(\d+)\.png)", &reference.preset,
                     &map_name, &face_name, &place.z, &place.x, &place.y) &&
      v1::Output::Map_Parse(absl::AsciiStrToUpper(map_name), &map) &&
      v1::Tile::Face_Parse(absl::AsciiStrToUpper(face_name), &face);
  if (!is_tile && !RE2::FullMatch(name, R"(([^.]+)\.png)", &reference.preset))
    return Invalid("it must be named PRESET.png or PRESET.MAP.FACE-LEVEL-X-Y.png");

  v1::Recipe recipe;
  recipe.set_preset(reference.preset);
  recipe.set_seed(1);
  if (draft) recipe.set_quality(v1::Recipe::DRAFT);
  ASSIGN_OR_RETURN(reference.recipe, Resolve(recipe));
  v1::Image file;
  file.set_data(png);
  ASSIGN_OR_RETURN(reference.picture, Decode(file, kLongestSide));

  v1::Output output;
  output.set_format(v1::Output::RGB);
  output.set_width(reference.picture.width);
  if (is_tile) {
    output.add_maps(map);
    v1::Tile& tile = *output.mutable_tile();
    tile.set_face(face);
    tile.set_level(place.z);
    tile.set_x(place.x);
    tile.set_y(place.y);
  } else {
    output.set_height(reference.picture.height);
    if (reference.picture.width == reference.picture.height) {
      output.set_projection(v1::Output::GLOBE);
      output.set_antialias(false);
    }
  }
  ASSIGN_OR_RETURN(reference.output, Limits().CheckedOutput(output));
  return reference;
}

absl::StatusOr<std::vector<Reference>> ReadReferences(
    const std::map<std::string, std::string>& files, bool draft) {
  std::vector<Reference> references;
  for (const auto& [name, png] : files) {
    absl::StatusOr<Reference> reference = ReadReference(name, png, draft);
    if (!reference.ok()) return Prefixed(reference.status(), "the reference ", Quoted(name), ": ");
    references.push_back(*std::move(reference));
  }
  return references;
}

}  // namespace

absl::StatusOr<std::vector<Reference>> BuiltInReferences() {
  return ReadReferences(EmbeddedReferences(), /*draft=*/true);
}

absl::StatusOr<std::vector<Reference>> ReferencesIn(const std::filesystem::path& folder) {
  std::map<std::string, std::string> files;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    if (entry->path().extension() != ".png") continue;
    std::ostringstream bytes;
    bytes << std::ifstream(entry->path(), std::ios::binary).rdbuf();
    files[entry->path().filename()] = bytes.str();
  }
  if (error || files.empty()) {
    return Invalid("cannot read references from ", Quoted(folder.string()), ": ",
                   error ? error.message() : "it has no PNG files");
  }
  return ReadReferences(files, /*draft=*/false);
}

}  // namespace gasworks::self_test
