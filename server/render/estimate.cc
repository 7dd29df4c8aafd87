#include "server/render/estimate.h"

#include <memory>
#include <utility>
#include <variant>
#include <vector>

#include "proto/support/status.h"
#include "server/gpu/storage.h"
#include "server/planet/generator.h"

namespace gasworks {
namespace {

// Pictures take long to decode, and do not change what a step or a frame costs.
void ClearPictures(google::protobuf::Message& message) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const auto* field : fields) {
    if (field->message_type() == v1::Image::descriptor()) {
      reflection.ClearField(&message, field);
    } else if (field->message_type() != nullptr && !field->is_repeated()) {
      ClearPictures(*reflection.MutableMessage(&message, field));
    }
  }
}

// Of its draws, beside which transfers count for little.
double CostOfDraws(const gpu::Commands& commands) {
  const auto cost_of = [](const auto& command) {
    if constexpr (requires { command.cost; }) {
      const gpu::TextureShape& shape = command.target->Shape();
      return 1.0 * shape.width * shape.height * shape.faces * command.cost;
    }
    return 0.0;
  };
  double cost = 0;
  for (const gpu::Command& command : commands.queue) cost += std::visit(cost_of, command);
  return cost;
}

}  // namespace

absl::StatusOr<Estimate> EstimateWork(const Backend& backend, const v1::Recipe& recipe,
                                      const Plan* plan, SurfaceOptions options) {
  v1::Recipe bare = recipe;
  ClearPictures(bare);
  const Generator& generator = GeneratorFor(bare);
  const Loop loop = plan == nullptr ? Loop() : plan->loop;
  gpu::Storage storage(backend.gpu);
  gpu::Commands commands;
  ASSIGN_OR_RETURN(const std::unique_ptr<Planet> planet,
                   generator.Make(bare, loop, storage, commands));
  Estimate estimate{.first_step = planet->Step(), .planet_bytes = storage.Bytes()};

  planet->Resume(loop.start, planet->State().numbers, commands);
  gpu::Commands stepping;
  // A planet's work repeats after this many steps.
  const int steps = generator.TraitsOf(bare).loop_granule;
  while (planet->Step() < loop.start + steps) planet->Advance(loop.start + steps, stepping);
  planet->DrawState(stepping);  // At worst, somebody sees every step.
  estimate.step_cost = CostOfDraws(stepping) / steps;
  if (plan == nullptr) return estimate;

  options.flow = plan->Draws(v1::Output::FLOW);
  gpu::Commands looking;
  Surface surface = planet->CurrentSurface(options, looking);
  estimate.planet_bytes = storage.Bytes();
  estimate.frame = EstimateFrame(backend, *plan, {bare, std::move(surface), {}}, Priority::kBatch);
  estimate.frame.cost += CostOfDraws(looking);
  for (const gpu::Commands* list : {&commands, &stepping, &looking})
    gpu::AppendUses(*list, estimate.frame.programs);
  // Without its pictures, a planet may have other shaders.
  if (bare.ByteSizeLong() != recipe.ByteSizeLong()) estimate.frame.programs.clear();
  return estimate;
}

}  // namespace gasworks
