#include "server/planet/formula.h"

namespace gasworks {
namespace {

class FormulaPlanet : public Planet {
 public:
  FormulaPlanet(const Formula& formula, Loop loop, gpu::Storage& storage)
      : formula_(formula), loop_(loop), table_(storage.Declare(formula.TableShape())) {}

  int64_t Step() const override { return step_; }

  void Advance(int64_t target, gpu::Commands& /*commands*/) override { step_ = target; }

  void Update(const v1::Recipe& recipe, gpu::Commands& commands) override {
    recipe_ = recipe;
    commands.Add(gpu::UploadOf(table_, formula_.Table(recipe)));
  }

  Surface Look(const LookOptions& options, gpu::Commands& /*commands*/) override {
    return formula_.SurfaceOf(recipe_, {static_cast<double>(step_) - options.steps_early, loop_},
                              table_);
  }

  void Resume(int64_t step, const std::vector<double>& /*numbers*/,
              gpu::Commands& /*commands*/) override {
    step_ = step;
  }

 private:
  const Formula& formula_;
  const Loop loop_;
  const gpu::Texture* table_;
  v1::Recipe recipe_;
  int64_t step_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Planet>> Formula::Make(const v1::Recipe& recipe, Loop loop,
                                                      gpu::Storage& storage,
                                                      gpu::Commands& commands) const {
  auto planet = std::make_unique<FormulaPlanet>(*this, loop, storage);
  planet->Update(recipe, commands);
  return planet;
}

}  // namespace gasworks
