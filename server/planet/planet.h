#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "gasworks/v1/recipe.pb.h"
#include "server/gpu/commands.h"
#include "server/gpu/storage.h"
#include "server/planet/surface.h"

namespace gasworks {

// What every generator provides. A planet never calls OpenGL: it records commands, which must all
// run, in order, before any that are recorded later. Not thread-safe.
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

  // The planet as it is now, valid until the next Advance or Update. Needs Step() >= 0.
  virtual Surface Look(gpu::Commands& commands) = 0;
};

// Starts the generator that a resolved recipe names. Declares all its textures in `storage`.
absl::StatusOr<std::unique_ptr<Planet>> MakePlanet(const v1::Recipe& recipe, gpu::Storage& storage,
                                                   gpu::Commands& commands);

}  // namespace gasworks
