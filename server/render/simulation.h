#pragma once

#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "server/gpu/storage.h"
#include "server/planet/planet.h"
#include "server/render/backend.h"

namespace gasworks {

// A planet on the GPU. When a call is cancelled or fails, the GPU work that it leaves is done by
// the next call, so the planet is never seen half-stepped. Not thread-safe.
class Simulation {
 public:
  using Progress = std::function<absl::Status(double fraction)>;

  // Reserves memory for a resolved recipe. The planet has yet to spin up.
  static absl::StatusOr<std::unique_ptr<Simulation>> Make(const Backend& backend,
                                                          const v1::Recipe& recipe,
                                                          const Caller& caller, Loop loop = {});
  // Whether the limits allow running a recipe up to its `steps`.
  static absl::Status CheckStart(const Backend& backend, const v1::Recipe& recipe);
  // Checks, makes, and runs that far.
  static absl::StatusOr<std::unique_ptr<Simulation>> Start(const Backend& backend,
                                                           const v1::Recipe& recipe,
                                                           const Caller& caller,
                                                           const Progress& progress = nullptr,
                                                           Loop loop = {});

  // Another planet at this one's step, from the recipe that this one was made from. Not for loops.
  absl::StatusOr<std::unique_ptr<Simulation>> Copy(const v1::Recipe& recipe, const Caller& caller);

  const gpu::Gpu& OnGpu() const { return backend_.gpu; }
  int64_t Bytes() const { return storage_.Bytes(); }
  int64_t Step() const { return planet_->Step(); }

  std::vector<glm::dvec2> StormPlaces() const { return planet_->StormPlaces(); }

  // Permanently false after an OpenGL error or a reset of the GPU.
  bool Usable() const { return pending_.damage.ok() && resets_ == backend_.gpu.Resets(); }

  absl::Status RunTo(int64_t target, const Caller& caller, const Progress& progress = nullptr);

  // Takes one or a few steps. They count even if the call is then cancelled.
  absl::Status AdvanceToward(int64_t target, const Caller& caller);

  // Cannot fail: the recipe has been checked, and the GPU's part can wait.
  void Update(const v1::Recipe& recipe, const Caller& caller);

  // Valid until the simulation next changes.
  absl::StatusOr<Surface> CurrentSurface(const Caller& caller, const SurfaceOptions& options = {});

  // The present surface on copies of its textures, declared in the empty `storage`.
  absl::StatusOr<Surface> Snapshot(gpu::Storage& storage, const Caller& caller,
                                   const SurfaceOptions& options);

  // For checkpoints; see Planet. Texels are packed.
  PlanetState State() const { return planet_->State(); }
  void Resume(int64_t step, const std::vector<double>& numbers);
  absl::StatusOr<std::string> Download(const gpu::Texture* texture, const Caller& caller);
  absl::Status Upload(const gpu::Texture* texture, std::string texels, const Caller& caller);

 private:
  explicit Simulation(const Backend& backend)
      : backend_(backend), resets_(backend.gpu.Resets()), storage_(backend.gpu) {}

  const Backend& backend_;
  const int resets_;
  gpu::Storage storage_;
  gpu::Commands pending_;
  std::unique_ptr<Planet> planet_;
};

}  // namespace gasworks
