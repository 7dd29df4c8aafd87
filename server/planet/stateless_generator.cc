#include "server/planet/stateless_generator.h"

namespace gasworks {
namespace {

class StatelessPlanet : public Planet {
 public:
  StatelessPlanet(const StatelessSurface& surface, Loop loop, gpu::Storage& storage)
      : surface_(surface), loop_(loop), table_(storage.Declare(surface.TableShape())) {}

  int64_t Step() const override { return step_; }

  void Advance(int64_t target, gpu::Commands& /*commands*/) override { step_ = target; }

  void Update(const v1::Recipe& recipe, gpu::Commands& commands) override {
    recipe_ = recipe;
    commands.Add(gpu::UploadOf(table_, surface_.Table(recipe)));
  }

  Surface CurrentSurface(const SurfaceOptions& options, gpu::Commands& /*commands*/) override {
    return surface_.SurfaceOf(recipe_, {static_cast<double>(step_) - options.steps_early, loop_},
                              table_);
  }

  void Resume(int64_t step, const std::vector<double>& /*numbers*/,
              gpu::Commands& /*commands*/) override {
    step_ = step;
  }

 private:
  const StatelessSurface& surface_;
  const Loop loop_;
  const gpu::Texture* table_;
  v1::Recipe recipe_;
  int64_t step_ = 0;
};

}  // namespace

std::unique_ptr<Planet> MakeStatelessPlanet(const StatelessSurface& surface,
                                            const v1::Recipe& recipe, Loop loop,
                                            gpu::Storage& storage, gpu::Commands& commands) {
  auto planet = std::make_unique<StatelessPlanet>(surface, loop, storage);
  planet->Update(recipe, commands);
  return planet;
}

}  // namespace gasworks
