#include "server/export/plan.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "proto/support/status.h"
#include "server/export/engines.h"
#include "server/export/maps.h"
#include "server/export/strips.h"
#include "server/planet/generator.h"
#include "server/planet/layers/cloud_layer.h"
#include "server/planet/layers/rings.h"

namespace gasworks {
namespace {

using Output = v1::Output;
using Maps = std::vector<Output::Map>;
using Header = v1::ExportEvent::FileHeader;

constexpr int kRingStripRows = 16;
constexpr std::array kFaceNames = {"px", "nx", "py", "ny", "pz", "nz"};

std::string NameOf(Output::Map map) { return absl::AsciiStrToLower(Output::Map_Name(map)); }
bool IsOfRings(Output::Map map) { return map == Output::RINGS || map == Output::RING_PLANE; }

Maps AvailableMaps(const v1::Recipe& recipe, const Traits& traits) {
  Maps maps = {Output::COLOR, Output::HEIGHT, Output::NORMAL};
  if (traits.simulated) maps.push_back(Output::FLOW);
  if (traits.glows) maps.push_back(Output::EMISSION);
  if (traits.solid) maps.insert(maps.end(), {Output::SPECULAR, Output::ROUGHNESS, Output::BIOME});
  if (HasCloudLayer(recipe)) maps.push_back(Output::CLOUDS);
  if (HasRings(recipe)) maps.insert(maps.end(), {Output::RINGS, Output::RING_PLANE});
  return maps;
}

absl::StatusOr<Maps> WantedMaps(const v1::Recipe& recipe, const Traits& traits,
                                const Output& output) {
  Maps available = AvailableMaps(recipe, traits);
  if (output.format() == Output::GLB) {
    std::erase_if(available, [&](Output::Map map) {
      return map == Output::NORMAL
                 ? !traits.solid
                 : map != Output::COLOR && map != Output::EMISSION && map != Output::ROUGHNESS &&
                       map != Output::CLOUDS && map != Output::RINGS;
    });
    return available;
  }
  Maps maps;
  for (const int number : output.maps()) {
    const auto map = static_cast<Output::Map>(number);
    if (std::ranges::count(available, map) == 0) {
      return Invalid("output.maps: this planet has no ", NameOf(map), " map; it has ",
                     absl::StrJoin(available, ", ",
                                   [](std::string* out, Output::Map one) { *out += NameOf(one); }));
    }
    if (std::ranges::count(maps, map) == 0) maps.push_back(map);
  }
  return maps.empty() ? Maps{Output::COLOR} : maps;
}

int ChannelsOf(Output::Map map, const Output& output) {
  if (map == Output::HEIGHT || map == Output::SPECULAR || map == Output::ROUGHNESS) return 1;
  if (map == Output::FLOW || map == Output::BIOME) return 2;
  const bool see_through = output.projection() == Output::GLOBE && output.camera().transparent();
  return map == Output::CLOUDS || IsOfRings(map) || see_through ? 4 : 3;
}

absl::StatusOr<Output::Compression> CompressionOf(const Image& image, const Output& output) {
  const int channels = image.raster.channels;
  const bool two_will_do = channels == 2 || image.map == Output::NORMAL;
  if (output.compression() == Output::AUTO) {
    if (!ReadsModernBlocks(output)) return channels == 4 ? Output::NONE : Output::BC1;
    return channels == 1 ? Output::BC4 : two_will_do ? Output::BC5 : Output::BC7;
  }
  if ((output.compression() == Output::BC1 && channels == 4) ||
      (output.compression() == Output::BC4 && channels > 1) ||
      (output.compression() == Output::BC5 && channels > 1 && !two_will_do)) {
    return Invalid("output.compression is ", Output::Compression_Name(output.compression()),
                   ", which has too few channels for the ", NameOf(image.map), " map; use AUTO");
  }
  return output.compression();
}

absl::StatusOr<Image> ImageOf(Output::Map map, const Output& output) {
  glm::ivec2 size = MapSize(output);
  if (IsOfRings(map))
    size = {output.width(), map == Output::RINGS ? kRingStripRows : output.width()};
  const bool is_color =
      map == Output::COLOR || map == Output::EMISSION || map == Output::CLOUDS || IsOfRings(map);
  Image image{
      .map = map,
      .raster = {.width = size.x,
                 .height = size.y,
                 .channels = ChannelsOf(map, output),
                 .bits = output.format() == Output::EXR ? 32 : static_cast<int>(output.bit_depth()),
                 .content = is_color                ? Raster::Content::kColor
                            : map == Output::NORMAL ? Raster::Content::kNormal
                                                    : Raster::Content::kData},
      .format = output.format() == Output::GLB ? Output::PNG : output.format()};
  if (image.raster.channels == 4 && (image.format == Output::JPEG || image.format == Output::RGB)) {
    return Invalid("output.format is ", Output::Format_Name(image.format),
                   ", which cannot hold the transparency of the ", NameOf(map), " map; use PNG");
  }
  ASSIGN_OR_RETURN(image.compression, CompressionOf(image, output));
  // Lossy formats would spend their bits on the dither, and flow must read 0.5 where it is still.
  image.raster.dithered = image.raster.bits == 8 && image.format != Output::JPEG &&
                          image.compression == Output::NONE && (is_color || map == Output::HEIGHT);
  return image;
}

std::string MediaType(Output::Format format) {
  const std::map<Output::Format, std::string> types = {{Output::PNG, "image/png"},
                                                       {Output::JPEG, "image/jpeg"},
                                                       {Output::RGB, "application/octet-stream"},
                                                       {Output::EXR, "image/x-exr"},
                                                       {Output::KTX2, "image/ktx2"},
                                                       {Output::DDS, "image/vnd-ms.dds"},
                                                       {Output::GLB, "model/gltf-binary"}};
  return types.at(format);
}

Header HeaderOf(const Image& image, const v1::Recipe& recipe, const Traits& traits) {
  Header header;
  header.set_media_type(MediaType(image.format));
  header.set_width(image.raster.width);
  header.set_height(image.raster.height);
  header.set_map(NameOf(image.map));
  header.set_color_space(image.raster.IsSrgb() ? "srgb" : "linear");
  auto& scales = *header.mutable_scales();
  if (image.map == Output::HEIGHT || image.map == Output::BIOME)
    scales["height_km"] = traits.height_km;
  if (image.map == Output::FLOW)
    scales["flow_degrees_per_step"] = GeneratorFor(recipe).FlowDegreesPerStep(recipe);
  if (image.map == Output::RINGS) scales["inner_radius"] = RingRadii(recipe.rings()).x;
  if (IsOfRings(image.map)) scales["outer_radius"] = RingRadii(recipe.rings()).y;
  return header;
}

class Planner {
 public:
  Planner(const v1::Recipe& recipe, const Output& output)
      : recipe_(recipe), traits_(GeneratorFor(recipe).TraitsOf(recipe)), plan_{output} {}

  absl::StatusOr<Plan> Make() {
    const Output& output = plan_.output;
    ASSIGN_OR_RETURN(const Maps maps, WantedMaps(recipe_, traits_, output));
    std::vector<Image> of_sphere;
    for (const Output::Map map : maps) {
      ASSIGN_OR_RETURN(const Image image, ImageOf(map, output));
      if (IsOfRings(map)) {
        plan_.passes.push_back({Pass::Kind::kRings, {Add(image)}});
      } else {
        of_sphere.push_back(image);
      }
    }
    for (size_t first = 0; first < of_sphere.size(); first += kMostOutputs) {
      AddPasses(
          std::span(of_sphere).subspan(first, std::min(kMostOutputs, of_sphere.size() - first)));
    }
    if (output.format() == Output::GLB) MakeOneModel();
    SetTimes();
    if (output.thumbnail_width() > 0) AddThumbnail();
    return plan_;
  }

 private:
  size_t Add(const Image& image, const char* face = "") {
    plan_.pictures.push_back(image);
    plan_.files.push_back(HeaderOf(image, recipe_, traits_));
    plan_.files.back().set_face(face);
    return plan_.pictures.size() - 1;
  }

  void AddPasses(std::span<Image> images) {
    const Output& output = plan_.output;
    const bool cubemap = output.projection() == Output::CUBEMAP;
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
    model.set_media_type(MediaType(Output::GLB));
    model.set_width(plan_.output.width());
    model.set_height(plan_.output.height());
    model.set_map("model");
    plan_.files = {model};
  }

  // A loop is stretched to the next length that the generator can repeat.
  void SetTimes() {
    const Output& output = plan_.output;
    plan_.loop.start = static_cast<int64_t>(recipe_.steps());
    plan_.steps_per_frame = output.steps_per_frame();
    if (output.loop()) {
      const int64_t granules =
          (int64_t{output.frames()} * output.steps_per_frame() - 1) / traits_.loop_granule + 1;
      plan_.loop.steps = std::max<int64_t>(granules, 2) * traits_.loop_granule;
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

  const v1::Recipe& recipe_;
  const Traits traits_;
  Plan plan_;
};

}  // namespace

absl::StatusOr<Plan> Plan::Make(const v1::Recipe& recipe, const Output& output) {
  return Planner(recipe, output).Make();
}

bool Plan::Draws(Output::Map map) const {
  return std::ranges::count(pictures, map, &Image::map) > 0;
}

std::vector<Header> Plan::FilesOf(uint32_t frame) const {
  std::vector<Header> headers = files;
  if (frame > 0 && output.thumbnail_width() > 0) headers.pop_back();
  for (size_t i = 0; i < headers.size(); ++i) {
    headers[i].set_file(frame * files.size() + i);
    headers[i].set_frame(frame);
  }
  return headers;
}

}  // namespace gasworks
