#include "server/planet/resolve.h"

#include <algorithm>

#include "proto/reflection/field_path.h"
#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/image/palette.h"
#include "server/planet/generator.h"
#include "server/planet/layers/seeding.h"
#include "server/planet/pictures.h"
#include "server/planet/presets.h"
#include "server/recipe/schema.h"
#include "server/recipe/seeds.h"

namespace gasworks {
namespace {

// Masks and `cleared` name whole lists, never what is inside one.
absl::StatusOr<Path> ParseMaskPath(const std::string& text) {
  ASSIGN_OR_RETURN(Path path, ParsePath(*v1::Recipe::descriptor(), text));
  for (const PathStep& step : path) {
    if (step.index || (step.field->is_repeated() && &step != &path.back())) {
      return Invalid(Quoted(text), " reaches into the list ", step.field->name(),
                     "; name the whole list");
    }
  }
  return path;
}

bool IsEmptyList(const v1::Recipe& recipe, const Path& path) {
  const Message& parent = Parent(recipe, path);
  const Field* field = path.back().field;
  return field->is_repeated() && parent.GetReflection()->FieldSize(parent, field) == 0;
}

const Field* GeneratorField(const v1::Recipe& recipe) {
  return v1::Recipe::descriptor()->FindFieldByNumber(recipe.generator_case());
}

// What the request's preset and seeds give by themselves.
absl::StatusOr<v1::Recipe> PresetValues(const v1::Recipe& request) {
  v1::Recipe values;
  values.set_seed(request.seed());
  *values.mutable_seeds() = request.seeds();
  const Field* generator = GeneratorField(request);
  if (request.preset().empty() && generator != nullptr) {
    v1::Recipe::GetReflection()->MutableMessage(&values, generator);
  } else {
    ASSIGN_OR_RETURN(const Preset* preset,
                     FindPreset(request.preset().empty() ? "jupiter" : request.preset()));
    preset->ApplyTo(values);
    values.set_preset(preset->PinnedName());
  }
  if (generator != nullptr && generator != GeneratorField(values)) {
    return Invalid(generator->name(), " is not the generator of ", values.preset(),
                   ", which here is ", GeneratorField(values)->name(),
                   "; change the preset, or leave it out");
  }
  GeneratorFor(values).SeedMissing(values);
  if (values.seeds().clouds() != 0) GeneratorFor(values).SeedClouds(values);
  if (values.seeds().atmosphere() != 0) SeedAtmosphere(values);
  if (values.seeds().rings() != 0) SeedRings(values);
  RETURN_IF_ERROR(Complete(values));
  return values;
}

absl::Status ClearLists(const v1::Recipe& request, v1::Recipe& recipe) {
  for (const std::string& text : request.cleared()) {
    const absl::StatusOr<Path> path = ParseMaskPath(text);
    if (!path.ok()) return Prefixed(path.status(), "cleared: ");
    const Field* field = path->back().field;
    if (!field->is_repeated()) return Invalid("cleared: ", Quoted(text), " is not a list");
    if (IsEmptyList(recipe, *path)) continue;  // Another generator's list must not bring that in.
    Message& parent = MutableParent(recipe, *path);
    parent.GetReflection()->ClearField(&parent, field);
  }
  return absl::OkStatus();
}

// So that resolving again does not bring the preset's lists back.
absl::Status RecordClearedLists(const v1::Recipe& preset, v1::Recipe& recipe) {
  recipe.clear_cleared();
  for (const std::string& text : PathsSetIn(preset)) {
    ASSIGN_OR_RETURN(const Path path, ParseMaskPath(text));
    if (IsEmptyList(recipe, path)) recipe.add_cleared(text);
  }
  return absl::OkStatus();
}

absl::Status CheckRings(const v1::Rings& rings) {
  for (int i = 0; i < rings.bands_size(); ++i) {
    const v1::Rings::Band& band = rings.bands(i);
    if (band.outer() <= band.inner()) {
      return Invalid("rings.bands[", i, "].outer is ", band.outer(),
                     "; it must be beyond the band's inner edge, ", band.inner());
    }
  }
  return absl::OkStatus();
}

absl::Status TakeColors(const v1::Recipe& preset, v1::Recipe& recipe) {
  ASSIGN_OR_RETURN(const Swatches swatches, ReadSwatches(recipe.colors_from()));
  recipe.clear_colors_from();
  return GeneratorFor(recipe).Recolor(swatches, preset, recipe);
}

// Gives layers new seeds. `preset` becomes what those give, and the recipe follows it.
absl::Status Reroll(v1::Recipe& preset, v1::Recipe& recipe) {
  v1::Recipe next = recipe;
  v1::Recipe::Seeds& seeds = *next.mutable_seeds();
  const auto after = [](const SeededRandom& random) {
    return random["reroll"].Integer(1, 999'999'999);
  };
  for (const int layer : recipe.reroll()) {
    if (layer == v1::Recipe::SURFACE) seeds.set_surface(after(SurfaceRandom(next)));
    if (layer == v1::Recipe::CLOUDS) seeds.set_clouds(after(CloudRandom(next)));
    if (layer == v1::Recipe::ATMOSPHERE) seeds.set_atmosphere(after(AirRandom(next)));
    if (layer == v1::Recipe::RINGS) seeds.set_rings(after(RingRandom(next)));
  }
  recipe.clear_reroll();
  ASSIGN_OR_RETURN(v1::Recipe rolled, PresetValues(next));
  Rebase(preset, rolled, recipe);
  preset = std::move(rolled);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<v1::Recipe> Resolve(const v1::Recipe& request) {
  if (request.version() > kRecipeVersion) {
    return Invalid("version is ", request.version(),
                   ", and this server reads recipes up to version ", kRecipeVersion,
                   "; upgrade it");
  }
  RETURN_IF_ERROR(CheckKnownFields(request));
  ASSIGN_OR_RETURN(v1::Recipe preset, PresetValues(request));
  v1::Recipe recipe = preset;
  RETURN_IF_ERROR(ClearLists(request, recipe));
  Overlay(request, recipe);
  recipe.set_preset(preset.preset());
  SetMissingPictureVersions(request.has_version(), recipe);
  const Generator& generator = GeneratorFor(recipe);
  generator.SeedMissing(recipe);
  RETURN_IF_ERROR(Complete(recipe));
  RETURN_IF_ERROR(generator.Check(recipe));
  RETURN_IF_ERROR(CheckRings(recipe.rings()));
  RETURN_IF_ERROR(ExaminePictures(recipe));
  if (!recipe.reroll().empty()) RETURN_IF_ERROR(Reroll(preset, recipe));
  if (recipe.has_colors_from())
    RETURN_IF_ERROR(Prefixed(TakeColors(preset, recipe), "colors_from: "));
  RETURN_IF_ERROR(RecordClearedLists(preset, recipe));
  return recipe;
}

absl::StatusOr<v1::Recipe> Amend(const v1::Recipe& current, const v1::Recipe& changes,
                                 const std::vector<std::string>& paths) {
  v1::Recipe request = current;
  for (const std::string& text : paths) {
    ASSIGN_OR_RETURN(const Path path, ParseMaskPath(text));
    CopyField(Parent(changes, path), *path.back().field, MutableParent(request, path));
    if (IsEmptyList(request, path)) request.add_cleared(text);
  }
  CarryOverPictures(current, request);
  ASSIGN_OR_RETURN(v1::Recipe amended, Resolve(request));
  if (GeneratorField(amended) != GeneratorField(current)) {
    return Invalid("this session's generator is ", GeneratorField(current)->name(),
                   "; create a new one to change it");
  }
  RETURN_IF_ERROR(CheckFixedFieldsEqual(current, amended));
  return amended;
}

}  // namespace gasworks
