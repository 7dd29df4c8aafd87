#include "server/planet/gas_giant/advected/advected_painter.h"
#include "server/planet/gas_giant/layered/layered_painter.h"
#include "server/planet/gas_giant/traced/traced_painter.h"
#include "server/recipe/table.h"

namespace gasworks::gas_giant {
namespace {

template <typename Model>
PainterModel Row(v1::GasGiant::Painter name) {
  return {name, Model::TraitsOf, [](const PainterInputs& inputs) -> std::unique_ptr<Painter> {
            return std::make_unique<Model>(inputs);
          }};
}

}  // namespace

const PainterModel& PainterOf(const v1::Recipe& recipe) {
  static const std::vector<PainterModel> kPainters = {Row<AdvectedPainter>(v1::GasGiant::ADVECTED),
                                                      Row<TracedPainter>(v1::GasGiant::TRACED),
                                                      Row<LayeredPainter>(v1::GasGiant::LAYERED)};
  return RowOf(kPainters, &PainterModel::name, recipe.gas_giant().painter());
}

}  // namespace gasworks::gas_giant
