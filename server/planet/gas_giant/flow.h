#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gasworks/v1/recipe.pb.h"
#include "server/gpu/commands.h"
#include "server/gpu/storage.h"
#include "server/planet/gas_giant/fluid.h"
#include "server/planet/gas_giant/storms.h"
#include "server/planet/gas_giant/zones.h"
#include "server/planet/planet.h"

namespace gasworks::gas_giant {

// What a painter asks of the flow.
struct FlowOptions {
  // The shader that says what cloud forms. See shaders/gas_giant/flow/cloud_source.glsl.
  std::string cloud_source = "gas_giant/pigments/cloud_source.glsl";
  // How many of the latest intervals DrawDisplacement may be asked for.
  int remembered_intervals = 1;
  // Adds small eddies to the displacement maps, for a painter that has none of its own.
  bool folds = true;
  // The cloud source gets the eddies' vorticity, in place of their activity.
  bool keeps_vorticity = false;
  // Seeded storms give way to each other, as they do to placed ones.
  bool storms_keep_apart = false;
};

// The wind of a gas giant: jets, eddies, storms and poles. Painters see it only as displacement
// maps, which say where the gas at each point was a little earlier.
class Flow {
 public:
  // `side` is that of the maps that will be asked for. The eddies' grid is half as fine.
  // In a loop, the flow repeats from `first_looped_interval` on, and so does any picture of it
  // once its painter has forgotten the time before.
  Flow(const v1::Recipe& recipe, FlowOptions options, int side, gpu::Storage& storage,
       gpu::Commands& commands, Loop loop = {}, int64_t first_looped_interval = 0);

  // False if only the colouring has changed, so that displacement maps stay valid.
  bool Update(const v1::Recipe& recipe, int64_t step, gpu::Commands& commands);

  // Works out the eddies that blow during an interval. Intervals must come in order.
  void BeginInterval(int64_t interval, gpu::Commands& commands);

  // Draws a float cubemap for two steps within one interval. xyz leads from a point at `to` to
  // where its gas was at `from`; w is the cloud that the gas gains in this interval. That is the
  // present one or, with no loop, a remembered one since any Update or Resume.
  void DrawDisplacement(const gpu::Texture* target, int64_t from, double to,
                        gpu::Commands& commands);

  // Patches for the shaders that include gas_giant/flow/storm.glsl, of all storms or the `wanted`
  // ones.
  std::vector<gpu::Patch> StormPatches(double step, double steps_back,
                                       bool (*wanted)(const Vortex&)) const;

  // As in Planet. Not for loops.
  std::vector<glm::dvec2> StormPlaces(int64_t step) const;
  PlanetState State() const;
  void Resume(int64_t interval, const std::vector<double>& numbers);
  void CopyFrom(const Flow& other, gpu::Commands& commands);

  // Fresh noise for each interval, and noise that changes slowly.
  glm::vec3 CloudOffset(const char* name, int64_t interval) const;
  glm::vec3 DriftingOffset(const char* name, double step, double cells_per_step) const;
  // In a loop, the interval of the first cycle that this one repeats. Otherwise itself.
  int64_t RepeatedInterval(int64_t interval) const;

  int Side() const { return side_; }
  bool Loops() const { return loop_.steps > 0; }
  const v1::GasGiant& Giant() const { return giant_; }
  const SeededRandom& Random() const { return random_; }
  const Zones& Jets() const { return zones_; }
  // The table of shaders/gas_giant/flow/zones.glsl.
  const gpu::Texture* ZoneWinds() const { return zone_winds_; }
  // Null with curl-noise eddies.
  const Fluid* FluidEddies() const { return fluid_ ? &*fluid_ : nullptr; }
  // xyz is the wind of the eddies and the polar polygons, in radians per interval. w is how active
  // the flow is or, with FlowOptions::keeps_vorticity, the eddies' vorticity against its usual
  // size.
  const gpu::Texture* EddyWind() const { return WindOf(interval_.value_or(0)); }

 private:
  // How far into its cycle an interval is; negative before the cycle begins, or if there is none.
  int64_t Phase(int64_t interval) const;
  const gpu::Texture* WindOf(int64_t interval) const;
  const std::vector<Vortex>& StormsAt(double time) const;
  gpu::Uniforms Activity() const;
  void DrawEddyWind(gpu::Commands& commands);
  void DrawPaths(const gpu::Texture* target, int64_t from, double to, bool fine,
                 gpu::Commands& commands);

  const FlowOptions options_;
  v1::GasGiant giant_;
  SeededRandom random_;
  SeededRandom cloud_random_;
  Zones zones_;
  Storms storms_;
  const int side_;
  const Loop loop_;
  const int64_t first_looped_interval_;
  std::optional<Fluid> fluid_;
  std::optional<int64_t> interval_;
  const gpu::Texture* zone_winds_;
  // Those of the latest intervals, or in a loop of its first, which then blow again and again.
  std::vector<const gpu::Texture*> eddy_winds_;
  const gpu::Texture* eddy_paths_;
  std::optional<std::pair<int64_t, double>> drawn_paths_;        // Their interval and their steps.
  mutable std::map<double, std::vector<Vortex>> recent_storms_;  // By time.
};

// The side of the displacement maps that a resolved recipe asks for.
int FlowSide(const v1::Recipe& recipe);

// Whether two resolved recipes differ only in what pigments and painters read.
bool SameMotion(const v1::Recipe& a, const v1::Recipe& b);

}  // namespace gasworks::gas_giant
