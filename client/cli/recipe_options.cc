#include "client/cli/recipe_options.h"

#include <re2/re2.h>

#include <filesystem>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "client/cli/picture_options.h"
#include "client/cli/wind_options.h"
#include "client/readers/gaia_sky.h"
#include "client/readers/loose_json.h"
#include "client/readers/user_file.h"
#include "client/sdk/client.h"
#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::cli {
namespace {

// Whether there is something to read at the path: a file, a pipe or standard input.
bool IsReadable(const std::string& path) {
  std::error_code error;
  return path == "-" ||
         (std::filesystem::exists(path, error) && !std::filesystem::is_directory(path, error));
}

// `path` may be the colours themselves, like "navy,#c86e46", if it has no folder or extension.
absl::Status AddColors(const std::string& path, RecipeDraft& draft) {
  v1::Image image;
  if (!IsReadable(path) && !RE2::PartialMatch(path, R"(\.\pL\w*$|^[^(]*/)")) {
    image.set_name(OneLine(path));
    image.set_data(path);
  } else {
    ASSIGN_OR_RETURN(image, ReadImage(path));
  }
  return draft.Edit("colors_from",
                    [&](v1::Recipe& recipe) { *recipe.mutable_colors_from() = image; });
}

// "navy 30%, rgb(200, 160, 112)" as a list in JSON. The server checks the colours.
absl::StatusOr<std::string> GradientStops(const std::string& text) {
  static const RE2 kStop(R"(\s*((?:[^,()]|\([^()]*\))+?)(?:\s+([-\d.]+)(%?))?\s*(?:,|$))");
  std::vector<std::string> stops;
  re2::StringPiece rest(text);
  for (std::string color, number, percent; RE2::Consume(&rest, kStop, &color, &number, &percent);) {
    v1::Grading::Stop stop;
    stop.set_color(OneLine(color));
    if (double position = 0; absl::SimpleAtod(number, &position)) {
      stop.set_position(percent.empty() ? position : position / 100);
    } else if (!number.empty()) {
      return Invalid("--gradient has the position ", Quoted(number),
                     "; it must be like 0.3 or 30%");
    }
    stops.push_back(ToJson(stop));
  }
  if (rest.empty()) return absl::StrCat("[", absl::StrJoin(stops, ","), "]");
  return Invalid("--gradient is ", Quoted(text),
                 "; it must be like navy,tan or 'navy 30%,tan 80%'");
}

absl::Status AddGradingFlags(const Arguments& arguments, RecipeDraft& draft) {
  for (const auto& [field, text] : arguments.grading_flags) {
    ASSIGN_OR_RETURN(const std::string value, field == "gradient" ? GradientStops(text) : text);
    RETURN_IF_ERROR(draft.Set("grading." + field, value));
  }
  return absl::OkStatus();
}

absl::Status Assign(absl::string_view assignment, const RecipeDraft::Resolver& resolve,
                    RecipeDraft& draft) {
  const size_t equals = assignment.find('=');
  if (equals == absl::string_view::npos) {
    return Invalid(Quoted(assignment), " must be PATH=VALUE, like gas_giant.jets.speed=80");
  }
  return draft.Set(absl::StripAsciiWhitespace(assignment.substr(0, equals)),
                   std::string(absl::StripAsciiWhitespace(assignment.substr(equals + 1))), resolve);
}

// The body's oblateness as it will be once --set has been applied.
absl::StatusOr<double> Oblateness(const Arguments& arguments, const RecipeDraft::Resolver& resolve,
                                  RecipeDraft draft) {
  for (const std::string& assignment : arguments.assignments) {
    if (Folded(assignment).starts_with("body")) RETURN_IF_ERROR(Assign(assignment, resolve, draft));
  }
  const v1::Recipe recipe = draft.Recipe();
  if (recipe.body().has_oblateness()) return recipe.body().oblateness();
  ASSIGN_OR_RETURN(const v1::Recipe resolved, resolve(recipe));
  return resolved.body().oblateness();
}

absl::Status AddBiomeTable(const std::string& path, RecipeDraft& draft) {
  ASSIGN_OR_RETURN(const v1::Image image, ReadImage(path));
  return draft.Edit("solid.biome_table", [&](v1::Recipe& recipe) {
    *recipe.mutable_solid()->mutable_biome_table() = image;
  });
}

absl::Status AddDescriptor(const Arguments& arguments, const std::string& text,
                           RecipeDraft& draft) {
  const std::string& file = arguments.recipe_file;
  absl::StatusOr<TranslatedBody> body = TranslateDescriptor(text, arguments.object);
  RETURN_IF_ERROR(Prefixed(body.status(), OneLine(file), ":"));
  RETURN_IF_ERROR(draft.Read(file, body->recipe));
  if (!body->biome_table.empty() && arguments.biome_table.empty()) {
    // Gaia Sky's paths start at its data folder, which we cannot know; the descriptor's will do.
    const std::filesystem::path table =
        std::filesystem::path(file).parent_path() / body->biome_table;
    if (std::error_code error; std::filesystem::is_regular_file(table, error)) {
      RETURN_IF_ERROR(AddBiomeTable(table, draft));
    } else {
      body->notes.push_back(
          absl::StrCat("there is no file ", Quoted(table.string()),
                       ", so a built-in biome table stands in for it; see --biome-table"));
    }
  }
  for (const std::string& note : body->notes)
    std::cerr << "gasworks: " << OneLine(file) << ": " << note << "\n";
  return absl::OkStatus();
}

// For a FILE that is a bare word and names no file, as in `gasworks render jupiter`.
absl::Status AddPreset(const Arguments& arguments, const RecipeDraft::Resolver& resolve,
                       RecipeDraft& draft) {
  const std::string& name = arguments.recipe_file;
  const std::string no_file = absl::StrCat("there is no file ", Quoted(name));
  if (arguments.recipe_flags.contains("preset"))
    return Invalid(no_file, "; to name a preset, give it either there or with --preset");
  RETURN_IF_ERROR(draft.Set("preset", name));
  const absl::Status known = resolve(draft.Recipe()).status();
  return absl::IsInvalidArgument(known) ? Prefixed(known, no_file, ", and it is an ") : known;
}

absl::Status AddFile(const Arguments& arguments, const RecipeDraft::Resolver& resolve,
                     RecipeDraft& draft) {
  if (arguments.recipe_file.empty()) {
    return arguments.object.empty() ? absl::OkStatus()
                                    : Invalid("--object needs a Gaia Sky descriptor");
  }
  if (arguments.recipe_file.find_first_of("./") == std::string::npos &&
      !IsReadable(arguments.recipe_file) && arguments.object.empty())
    return AddPreset(arguments, resolve, draft);
  ASSIGN_OR_RETURN(const std::string bytes, ReadUserFile(arguments.recipe_file));
  const absl::StatusOr<std::string> text = DecodeText(bytes);
  if (text.ok() && (!arguments.object.empty() || IsDescriptor(*text)))
    return AddDescriptor(arguments, *text, draft);
  return draft.Read(arguments.recipe_file, bytes);
}

// Changing one value of a planet that was not named must not leave it with nothing else. So it
// starts from the default preset of the generator that the options speak of.
absl::StatusOr<std::string> DefaultPreset(const Arguments& arguments, const Client& client) {
  std::vector<std::string> groups;
  for (const std::string& assignment : arguments.assignments)
    groups.push_back(Folded(assignment.substr(0, assignment.find_first_of(".="))));
  if (!arguments.biome_table.empty()) groups.emplace_back("solid");
  ASSIGN_OR_RETURN(const v1::Catalog catalog, client.GetCatalog());
  for (const std::string& group : groups) {
    for (const v1::Catalog::Generator& generator : catalog.generators()) {
      if (Folded(generator.name()) == group) return generator.default_preset();
    }
  }
  return "jupiter";
}

absl::Status Fill(const Arguments& arguments, const Client& client,
                  const RecipeDraft::Resolver& resolve, RecipeDraft& draft) {
  RETURN_IF_ERROR(AddFile(arguments, resolve, draft));
  for (const auto& [path, value] : arguments.recipe_flags) RETURN_IF_ERROR(draft.Set(path, value));
  const v1::Recipe so_far = draft.Recipe();
  if (arguments.session.empty() && so_far.preset().empty() &&
      so_far.generator_case() == v1::Recipe::GENERATOR_NOT_SET) {
    ASSIGN_OR_RETURN(const std::string preset, DefaultPreset(arguments, client));
    RETURN_IF_ERROR(draft.Set("preset", preset));
  }
  RETURN_IF_ERROR(AddGradingFlags(arguments, draft));
  const auto oblateness = [&] { return Oblateness(arguments, resolve, draft); };
  RETURN_IF_ERROR(AddWinds(arguments, oblateness, draft));
  for (const std::string& assignment : arguments.assignments)
    RETURN_IF_ERROR(Assign(assignment, resolve, draft));
  if (!arguments.colors_from.empty()) RETURN_IF_ERROR(AddColors(arguments.colors_from, draft));
  RETURN_IF_ERROR(AddClouds(arguments, resolve, draft));
  if (!arguments.biome_table.empty()) RETURN_IF_ERROR(AddBiomeTable(arguments.biome_table, draft));
  if (arguments.reroll.empty()) return absl::OkStatus();
  return draft.Set("reroll", TightenJson("[" + absl::StrJoin(arguments.reroll, ",") + "]"));
}

}  // namespace

absl::StatusOr<RecipeDraft> DraftOf(const Arguments& arguments, const Client& client,
                                    const RecipeDraft::Resolver& resolve) {
  RecipeDraft draft;
  const auto located = [&](const v1::Recipe& recipe) -> absl::StatusOr<v1::Recipe> {
    absl::StatusOr<v1::Recipe> resolved = resolve(recipe);
    RETURN_IF_ERROR(draft.Locate(resolved.status()));
    return resolved;
  };
  RETURN_IF_ERROR(Fill(arguments, client, located, draft));
  return draft;
}

absl::StatusOr<RecipeDraft> DraftOf(const Arguments& arguments, const Client& client) {
  return DraftOf(arguments, client,
                 [&](const v1::Recipe& recipe) { return client.Resolve(recipe); });
}

}  // namespace gasworks::cli
