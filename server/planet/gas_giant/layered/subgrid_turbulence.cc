#include "server/planet/gas_giant/layered/subgrid_turbulence.h"

#include <png.h>

#include <map>
#include <stdexcept>
#include <string>

#include "server/planet/gas_giant/units.h"
#include "shaders/gas_giant/layered/turbulence.h"

namespace gasworks {

// This folder's pictures as they were at build time; see make_tiles.py.
std::map<std::string, std::string> EmbeddedTurbulence();

namespace gas_giant {
namespace {

// The file is part of the build, so a bad one is a bug and not a status.
std::string DecodeTile(const std::string& name) {
  const std::string file = EmbeddedTurbulence().at(name);
  png_image image{.version = PNG_IMAGE_VERSION};
  std::string texels(size_t{4} * kTileSide * kTileSide, '\0');
  const bool fits = png_image_begin_read_from_memory(&image, file.data(), file.size()) != 0 &&
                    image.format == PNG_FORMAT_RGBA && PNG_IMAGE_SIZE(image) == texels.size();
  if (!fits || png_image_finish_read(&image, nullptr, texels.data(), 0, nullptr) == 0)
    throw std::logic_error(name + " is damaged");
  return texels;
}

}  // namespace

SubgridTurbulence::SubgridTurbulence(const Flow& flow, gpu::Storage& storage,
                                     gpu::Commands& commands)
    : flow_(flow),
      young_tile_(storage.Declare(gpu::Tile(gpu::Format::kRgba8, kTileSide))),
      mature_tile_(storage.Declare(young_tile_->Shape())) {
  static const std::string kYoung = DecodeTile("young.png");
  static const std::string kMature = DecodeTile("mature.png");
  commands.Add(gpu::Upload{young_tile_, kYoung});
  commands.Add(gpu::Upload{mature_tile_, kMature});
}

void SubgridTurbulence::AddTo(Surface& surface, double step, bool quick) const {
  const int64_t interval = IntervalBefore(step);
  const int64_t newer = interval - (interval % kLayerIntervals + kLayerIntervals) % kLayerIntervals;
  const int64_t older = newer - kLayerIntervals;
  const double share = (Intervals(step) - static_cast<double>(newer)) / kLayerIntervals;
  const auto layer = [&](int64_t laid) {
    return glm::vec4(flow_.CloudOffset("turbulence", laid), interval - laid);
  };
  gpu::AddAll(surface.shader.defines, {{"TWO_LAYERS", quick || share < 1}});
  gpu::AddAll(surface.uniforms, {{"youngTile", young_tile_},
                                 {"matureTile", mature_tile_},
                                 {"newerGrain", flow_.CloudOffset("grain", interval)},
                                 {"olderGrain", flow_.CloudOffset("grain", interval - 1)},
                                 {"newerLayer", layer(newer)},
                                 {"olderLayer", layer(older)},
                                 {"newerShare", share},
                                 {"zoneWinds", flow_.ZoneWinds()},
                                 {"detail", flow_.Giant().clouds().detail()},
                                 {"mottling", flow_.Giant().clouds().mottling()},
                                 {"folding", flow_.Giant().eddies().folding()}});
}

}  // namespace gas_giant
}  // namespace gasworks
