#pragma once

#include <optional>

#include "gasworks/v1/recipe.pb.h"
#include "server/gpu/commands.h"
#include "server/gpu/storage.h"
#include "server/planet/gas_giant/fluid.h"
#include "server/planet/gas_giant/storms.h"
#include "server/planet/gas_giant/zones.h"
#include "server/recipe/dice.h"

namespace gasworks::gas_giant {

// The wind of a gas giant: jets, eddies, storms and poles. Painters see it only as displacement
// maps, which say where the gas at each point was a little earlier.
class Weather {
 public:
  // `side` is that of the maps that will be asked for. The eddies' grid is half as fine.
  Weather(const v1::Recipe& recipe, int side, gpu::Storage& storage, gpu::Commands& commands);

  void Update(const v1::Recipe& recipe, int64_t step, gpu::Commands& commands);

  // Works out the eddies that blow during a leg. Legs must come in order.
  void BeginLeg(int64_t leg, gpu::Commands& commands);

  // Draws an RGBA16F cubemap for two steps within the present leg. xyz leads from a point at `to`
  // to where its gas was at `from`; w is the cloud that the gas gains in this leg.
  void DrawDisplacement(const gpu::Texture* target, int64_t from, int64_t to,
                        gpu::Commands& commands) const;

  // Patches for the shaders that include lib/storm.glsl, of all storms or the `wanted` ones.
  std::vector<gpu::Patch> StormPatches(int64_t step, int64_t steps_back,
                                       bool (*wanted)(const Vortex&)) const;

  const v1::GasGiant& Giant() const { return giant_; }
  const Dice& Seed() const { return dice_; }
  const Zones& Jets() const { return zones_; }
  // Null with curl-noise eddies.
  const Fluid* FluidEddies() const { return fluid_ ? &*fluid_ : nullptr; }
  // xyz is the wind of the eddies and the polar polygons, in radians per leg; w is how active the
  // weather is.
  const gpu::Texture* EddyWind() const { return eddy_wind_; }

 private:
  gpu::Uniforms Activity() const;
  void DrawEddyWind(gpu::Commands& commands) const;
  void DrawPaths(const gpu::Texture* target, int64_t from, int64_t to, bool fine,
                 gpu::Commands& commands) const;

  v1::GasGiant giant_;
  Dice dice_;
  Zones zones_;
  Storms storms_;
  std::optional<Fluid> fluid_;
  std::optional<int64_t> leg_;
  const gpu::Texture* zone_winds_;
  const gpu::Texture* eddy_wind_;
};

}  // namespace gasworks::gas_giant
