#include "server/export/plan.h"

#include <algorithm>

#include "absl/strings/str_join.h"
#include "proto/support/status.h"
#include "server/encoding/formats.h"
#include "server/export/maps.h"
#include "server/export/parts.h"
#include "server/export/strips.h"

namespace gasworks {
namespace {

using Output = v1::Output;
using Maps = std::vector<Output::Map>;
using Header = v1::ExportEvent::FileHeader;

constexpr std::array kFaceNames = {"px", "nx", "py", "ny", "pz", "nz"};

absl::StatusOr<Maps> WantedMaps(const PlanetFacts& planet, const Output& output) {
  Maps available = MapsOf(planet);
  if (InfoOf(output.format()).model) {
    std::erase_if(available, [&](Output::Map map) {
      return InfoOf(map).in_model == nullptr || !InfoOf(map).in_model(planet);
    });
    return available;
  }
  Maps maps;
  for (const int number : output.maps()) {
    const auto map = static_cast<Output::Map>(number);
    if (std::ranges::count(available, map) == 0) {
      return Invalid("output.maps: this planet has no ", InfoOf(map).Name(), " map; it has ",
                     absl::StrJoin(available, ", ", [](std::string* out, Output::Map one) {
                       *out += InfoOf(one).Name();
                     }));
    }
    if (std::ranges::count(maps, map) == 0) maps.push_back(map);
  }
  return maps.empty() ? Maps{Output::COLOR} : maps;
}

Header HeaderOf(const Image& image, const PlanetFacts& planet, const Output& output) {
  const MapInfo& map = InfoOf(image.map);
  Header header;
  header.set_media_type(InfoOf(image.format).media_type);
  header.set_width(image.raster.width);
  header.set_height(image.raster.height);
  header.set_map(map.Name());
  header.set_color_space(image.raster.IsSrgb() ? "srgb" : "linear");
  header.set_warning(WarningOf(image, output));
  if (map.scales != nullptr) {
    for (const auto& [name, value] : map.scales(planet)) (*header.mutable_scales())[name] = value;
  }
  return header;
}

class Planner {
 public:
  Planner(const v1::Recipe& recipe, const Output& output) : planet_(recipe), plan_{output} {}

  absl::StatusOr<Plan> Make() {
    const Output& output = plan_.output;
    ASSIGN_OR_RETURN(const Maps maps, WantedMaps(planet_, output));
    std::vector<Image> of_sphere;
    for (const Output::Map map : maps) {
      ASSIGN_OR_RETURN(const Image image, ImageOf(map, output));
      if (InfoOf(map).of_rings) {
        plan_.passes.push_back({Pass::Kind::kRings, {Add(image)}});
      } else {
        of_sphere.push_back(image);
      }
    }
    for (size_t first = 0; first < of_sphere.size(); first += kMostOutputs) {
      AddPasses(
          std::span(of_sphere).subspan(first, std::min(kMostOutputs, of_sphere.size() - first)));
    }
    if (InfoOf(output.format()).model) MakeOneModel();
    SetTimes();
    plan_.tiles = TilesOf(output);
    if (output.thumbnail_width() > 0) AddThumbnail();
    return plan_;
  }

 private:
  size_t Add(const Image& image, const char* face = "") {
    plan_.pictures.push_back(image);
    plan_.files.push_back(HeaderOf(image, planet_, plan_.output));
    plan_.files.back().set_face(face);
    return plan_.pictures.size() - 1;
  }

  void AddPasses(std::span<Image> images) {
    const Output& output = plan_.output;
    const bool cubemap = output.projection() == Output::CUBEMAP && !IsTiled(output);
    const bool six_files = cubemap && output.layout() == Output::FACES;
    const bool one_cube = cubemap && output.layout() == Output::CUBE;
    Pass pass{output.projection() == Output::GLOBE ? Pass::Kind::kGlobe : Pass::Kind::kMaps};
    for (; pass.face < (six_files || one_cube ? 6 : 1); ++pass.face) {
      if (pass.face == 0 || six_files) {
        pass.pictures.clear();
        for (Image& image : images) {
          image.faces = one_cube ? 6 : 1;
          pass.pictures.push_back(Add(image, six_files ? kFaceNames[pass.face] : ""));
        }
      }
      plan_.passes.push_back(pass);
    }
  }

  void MakeOneModel() {
    Header model;
    model.set_media_type(InfoOf(plan_.output.format()).media_type);
    model.set_width(plan_.output.width());
    model.set_height(plan_.output.height());
    model.set_map("model");
    plan_.files = {model};
  }

  // A loop is stretched to the next length that the generator can repeat.
  void SetTimes() {
    const Output& output = plan_.output;
    plan_.loop.start = static_cast<int64_t>(planet_.recipe.steps());
    plan_.steps_per_frame = output.steps_per_frame();
    if (output.loop()) {
      const int64_t granules =
          (int64_t{output.frames()} * output.steps_per_frame() - 1) / planet_.traits.loop_granule +
          1;
      plan_.loop.steps = std::max<int64_t>(granules, 2) * planet_.traits.loop_granule;
      plan_.steps_per_frame = static_cast<double>(plan_.loop.steps) / output.frames();
    }
    if (output.frames() == 1) return;
    for (Header& file : plan_.files)
      (*file.mutable_scales())["steps_per_frame"] = plan_.steps_per_frame;
  }

  void AddThumbnail() {
    const int side = static_cast<int>(plan_.output.thumbnail_width());
    plan_.passes.push_back({Pass::Kind::kGlobe, {Add({Output::COLOR, {side, side}, Output::RGB})}});
    plan_.files.back().set_map("thumbnail");
  }

  const PlanetFacts planet_;
  Plan plan_;
};

}  // namespace

absl::StatusOr<Plan> Plan::Make(const v1::Recipe& recipe, const Output& output) {
  return Planner(recipe, output).Make();
}

bool Plan::Draws(Output::Map map) const {
  return std::ranges::count(pictures, map, &Image::map) > 0;
}

Plan Plan::OfPart(size_t part) const {
  Plan one{output, pictures, passes, files, loop, steps_per_frame};
  if (!tiles.empty()) *one.output.mutable_tile() = one.tiles.emplace_back(tiles[part]);
  return one;
}

std::vector<Header> Plan::FilesOf(uint32_t frame, size_t part) const {
  std::vector<Header> headers = files;
  if (frame > 0 && output.thumbnail_width() > 0) headers.pop_back();
  for (size_t i = 0; i < headers.size(); ++i) {
    headers[i].set_file((frame * Parts() + part) * files.size() + i);
    headers[i].set_frame(frame);
    if (tiles.empty() || headers[i].map() == "thumbnail") continue;
    headers[i].set_face(kFaceNames[tiles[part].face() - v1::Tile::PX]);
    *headers[i].mutable_tile() = tiles[part];
  }
  return headers;
}

}  // namespace gasworks
