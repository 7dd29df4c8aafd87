#pragma once

#include "gasworks/v1/gas_giant.pb.h"
#include "server/gpu/commands.h"
#include "server/gpu/storage.h"
#include "server/planet/gas_giant/multigrid.h"

namespace gasworks::gas_giant {

// Eddies as a one-layer quasi-geostrophic fluid. The state is the potential vorticity in excess of
// the jets' and the planet's own. The gas carries the total, so gas that changes latitude gains an
// excess, which gives both Rossby waves and the instability of shear.
class Fluid {
 public:
  // What stirs the fluid in one interval.
  struct Forcing {
    gpu::Uniforms activity;  // The inputs of shaders/gas_giant/flow/activity.glsl.
    glm::vec3 noise_offset;
    std::vector<gpu::Patch> storms;  // Each spins the fluid around it.
    bool first = false;              // A mature fluid starts at full strength.
  };

  // At rest. `side` must be a Multigrid::UsableSide.
  Fluid(int side, gpu::Storage& storage, gpu::Commands& commands);

  // Where the caller draws the displacement of the interval that has just ended, before Advance.
  const gpu::Texture* Displacement() const { return displacement_; }

  // Carries the vorticity through that interval, nudges it toward the jets, stirs it, and solves
  // for the stream function.
  void Advance(const v1::Eddies& eddies, const Forcing& forcing, gpu::Commands& commands);

  const gpu::Texture* Vorticity() const { return vorticity_; }
  const gpu::Texture* Stream() const { return stream_; }

 private:
  Multigrid solver_;
  const gpu::Texture* displacement_;
  const gpu::Texture* vorticity_;
  const gpu::Texture* spare_;
  const gpu::Texture* stream_;
};

// The vorticity at which eddies of the size asked for have the wind asked for, per interval.
double UsualVorticity(const v1::Eddies& eddies);

// The planet's own vorticity at the north pole, in radians per interval.
double PlanetaryVorticity(const v1::Eddies& eddies);

}  // namespace gasworks::gas_giant
