#pragma once

#include <compare>
#include <vector>

#include "gasworks/v1/recipe.pb.h"
#include "server/gpu/commands.h"
#include "server/gpu/storage.h"
#include "server/planet/moment.h"
#include "server/planet/surface.h"

namespace gasworks {

struct SurfaceOptions {
  // Less than 1. The frames of a loop fall between steps.
  double steps_early = 0;
  // Adds the inputs of a flow map.
  bool flow = false;
  // For a picture that is soon replaced: the latest motion and the storms may be drawn more
  // coarsely. The planet may declare more textures in its storage.
  bool quick = false;
  // For a picture within Traits::coarse_pixels_around, of a planet that has never been updated or
  // resumed. The planet may declare more textures in its storage.
  bool coarse = false;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 mistakes the generated comparison with 0.
  auto operator<=>(const SurfaceOptions&) const = default;
};

// All that a planet has which does not follow from its recipe and its step.
struct PlanetState {
  // Raise it when any planet's state changes in shape or meaning. Older checkpoints are then set
  // aside, and their sessions rebuilt from their journals.
  static constexpr uint32_t kLayout = 1;

  std::vector<double> numbers;
  std::vector<const gpu::Texture*> textures;
};

// A planet never calls OpenGL: it records commands, which must all run, in order, before any that
// are recorded later. Not thread-safe.
class Planet {
 public:
  virtual ~Planet() = default;

  // Negative until the planet has spun up.
  virtual int64_t Step() const = 0;

  // Takes one or a few steps toward `target`, which is beyond Step(). The result at a step does
  // not depend on the targets on the way to it.
  virtual void Advance(int64_t target, gpu::Commands& commands) = 0;

  // Takes a resolved recipe with the same fixed fields, and carries on from the present state.
  virtual void Update(const v1::Recipe& recipe, gpu::Commands& commands) = 0;

  // The planet as it is now, valid until it changes, or until a call with other `steps_early` or
  // `quick`. Needs Step() >= 0.
  virtual Surface CurrentSurface(const SurfaceOptions& options, gpu::Commands& commands) = 0;

  // Latitude and longitude, in radians, that each storm of the recipe's list has now.
  virtual std::vector<glm::dvec2> StormPlaces() const { return {}; }

  // Needs Step() >= 0.
  virtual PlanetState State() const { return {}; }

  // Fills in the textures of State(), if the planet puts off drawing them until they are seen.
  virtual void DrawState(gpu::Commands& /*commands*/) {}

  // Makes a new planet the same as another of its recipe, which has never been updated or resumed.
  virtual void CopyFrom(const Planet& other, gpu::Commands& commands) {
    const PlanetState from = other.State();
    Resume(other.Step(), from.numbers, commands);
    const PlanetState to = State();
    for (size_t i = 0; i < to.textures.size(); ++i)
      commands.Add(gpu::Copy{from.textures[i], to.textures[i]});
  }

  // Makes a new planet jump to where another with its recipe was. There are as many `numbers` as
  // State() has. The caller then fills the textures that State() names.
  virtual void Resume(int64_t step, const std::vector<double>& numbers,
                      gpu::Commands& commands) = 0;
};

}  // namespace gasworks
