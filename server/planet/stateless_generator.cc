#include "server/planet/stateless_generator.h"

namespace gasworks {
namespace {

class StatelessPlanet : public Planet {
 public:
  StatelessPlanet(const StatelessGenerator& generator, Loop loop, gpu::Storage& storage)
      : generator_(generator), loop_(loop), table_(storage.Declare(generator.TableShape())) {}

  int64_t Step() const override { return step_; }

  void Advance(int64_t target, gpu::Commands& /*commands*/) override { step_ = target; }

  void Update(const v1::Recipe& recipe, gpu::Commands& commands) override {
    recipe_ = recipe;
    commands.Add(gpu::UploadOf(table_, generator_.Table(recipe)));
  }

  Surface CurrentSurface(const SurfaceOptions& options, gpu::Commands& /*commands*/) override {
    return generator_.SurfaceOf(recipe_, {static_cast<double>(step_) - options.steps_early, loop_},
                                table_);
  }

  void Resume(int64_t step, const std::vector<double>& /*numbers*/,
              gpu::Commands& /*commands*/) override {
    step_ = step;
  }

 private:
  const StatelessGenerator& generator_;
  const Loop loop_;
  const gpu::Texture* table_;
  v1::Recipe recipe_;
  int64_t step_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Planet>> StatelessGenerator::Make(const v1::Recipe& recipe,
                                                                 Loop loop, gpu::Storage& storage,
                                                                 gpu::Commands& commands) const {
  auto planet = std::make_unique<StatelessPlanet>(*this, loop, storage);
  planet->Update(recipe, commands);
  return planet;
}

}  // namespace gasworks
