// A giant of noise folded through itself, after Strömer. See shaders/marbled/surface.glsl.

#include "server/planet/stateless_generator.h"
#include "server/recipe/color.h"
#include "server/recipe/giant_palette.h"
#include "server/recipe/seeds.h"

namespace gasworks::marbled {
namespace {

void Seed(v1::Recipe& recipe) {
  const SeededRandom random = SurfaceRandom(recipe)["marbled"];
  const GiantPalette palette = GiantPalette::Generate(random["palette"]);
  v1::Marbled& marbled = *recipe.mutable_marbled();
  marbled.set_light_color(OklabToHex(palette.Tone(1)));
  marbled.set_first_color(OklabToHex(palette.Tone(0.72)));
  marbled.set_second_color(OklabToHex(palette.Tone(0.3)));
  marbled.set_third_color(OklabToHex(palette.accent));
  marbled.set_dark_color(OklabToHex(palette.Tone(0) * 0.75F));
  marbled.set_frequency(0.7);
  marbled.set_stretch(RoundTo3Digits(random["stretch"].Uniform(3.5, 6)));
}

class Marbled : public StatelessGenerator {
  Seeders PresetSeeders() const override { return {{"marbled@1", Seed}}; }

  absl::Status Recolor(const Swatches& swatches, const v1::Recipe& /*preset*/,
                       v1::Recipe& recipe) const override {
    v1::Marbled& m = *recipe.mutable_marbled();
    swatches.AssignTo({m.mutable_dark_color(), m.mutable_second_color(), m.mutable_third_color(),
                       m.mutable_first_color(), m.mutable_light_color()});
    return absl::OkStatus();
  }

  Surface SurfaceOf(const v1::Recipe& recipe, const Moment& moment,
                    const gpu::Texture*) const override {
    const v1::Marbled& m = recipe.marbled();
    const SeededRandom random = SurfaceRandom(recipe);
    return {.shader = {{"marbled/surface.glsl"}},
            .uniforms = {{"lightColor", ToRgb(m.light_color())},
                         {"firstColor", ToRgb(m.first_color())},
                         {"secondColor", ToRgb(m.second_color())},
                         {"thirdColor", ToRgb(m.third_color())},
                         {"darkColor", ToRgb(m.dark_color())},
                         {"frequency", glm::vec3(m.frequency() * glm::dvec3(1, m.stretch(), 1))},
                         {"offset", random["noise"].NoiseOffset()},
                         {"foldOffset", moment.DriftingOffset(random["fold"], m.speed())},
                         {"folds", glm::vec2(m.first_fold(), m.second_fold())},
                         {"octaves", static_cast<int>(m.octaves())},
                         {"persistence", m.persistence()},
                         {"contrast", m.contrast()}},
            .cost = 30};
  }
};

}  // namespace

std::unique_ptr<Generator> MakeGenerator() { return std::make_unique<Marbled>(); }

}  // namespace gasworks::marbled
