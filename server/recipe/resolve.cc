#include "server/recipe/resolve.h"

#include <algorithm>

#include "proto/support/json.h"
#include "proto/support/names.h"
#include "proto/support/path.h"
#include "proto/support/status.h"
#include "server/recipe/decode.h"
#include "server/recipe/presets.h"
#include "server/recipe/recolor.h"
#include "server/recipe/schema.h"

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

absl::StatusOr<v1::Recipe> PresetValues(const v1::Recipe& request) {
  if (request.preset().empty() && request.generator_case() != v1::Recipe::GENERATOR_NOT_SET) {
    return v1::Recipe();
  }
  ASSIGN_OR_RETURN(const Preset* preset,
                   FindPreset(request.preset().empty() ? "jupiter" : request.preset()));
  v1::Recipe values = preset->recipe;
  if (preset->invent != nullptr) preset->invent(request.seed(), values);
  values.set_preset(preset->PinnedName());
  return values;
}

absl::Status ClearLists(const v1::Recipe& request, v1::Recipe& recipe) {
  for (const std::string& text : request.cleared()) {
    const absl::StatusOr<Path> path = ParseMaskPath(text);
    if (!path.ok()) return Prefixed(path.status(), "cleared: ");
    const Field* field = path->back().field;
    if (!field->is_repeated()) return Invalid("cleared: ", Quoted(text), " is not a list");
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

// The rules that involve more than one field.
absl::Status CheckGasGiant(const v1::GasGiant& giant) {
  for (int i = 0; i < giant.bands_size(); ++i) {
    const v1::Band& band = giant.bands(i);
    if (band.north() <= band.south()) {
      return Invalid("gas_giant.bands[", i, "].north is ", band.north(),
                     "; it must be above the band's south, ", band.south());
    }
  }
  const auto& source = giant.clouds().source();
  if (source.size() > 1 && source.size() != 6) {
    return Invalid("gas_giant.clouds.source has ", source.size(),
                   " pictures; give one panorama or six cube faces");
  }
  for (const v1::Image& image : source) {
    RETURN_IF_ERROR(Prefixed(CheckSignature(image), "gas_giant.clouds.source: "));
  }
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
  RETURN_IF_ERROR(Complete(recipe));
  RETURN_IF_ERROR(CheckGasGiant(recipe.gas_giant()));

  if (recipe.gas_giant().has_colors_from()) {
    const auto picture = Decode(recipe.gas_giant().colors_from(), kRecolorSide);
    RETURN_IF_ERROR(Prefixed(picture.status(), "gas_giant.colors_from: "));
    recipe.mutable_gas_giant()->clear_colors_from();
    RETURN_IF_ERROR(Complete(*preset.mutable_gas_giant()));
    Recolor(*picture, preset.gas_giant(), *recipe.mutable_gas_giant());
  }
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
  ASSIGN_OR_RETURN(v1::Recipe amended, Resolve(request));
  RETURN_IF_ERROR(CheckFixedFieldsEqual(current, amended));
  return amended;
}

}  // namespace gasworks
