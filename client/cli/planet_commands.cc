#include <iostream>
#include <optional>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "client/animation/animation.h"
#include "client/cli/commands.h"
#include "client/cli/contact_sheet.h"
#include "client/cli/download.h"
#include "client/cli/output_options.h"
#include "client/cli/picture_options.h"
#include "client/cli/recipe_options.h"
#include "client/readers/seed_name.h"
#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::cli {
namespace {

// "1..100", or several such ranges and single seeds with commas between.
absl::StatusOr<std::vector<uint64_t>> SeedsIn(const std::string& text) {
  constexpr uint64_t kMostSeeds = 10'000;
  std::vector<uint64_t> seeds;
  for (const absl::string_view part : absl::StrSplit(text, ',')) {
    const std::optional<uint64_t> named =
        absl::StrContains(part, "..") ? std::nullopt : SeedOfName(part);
    const std::pair<std::string, std::string> ends =
        absl::StrSplit(named ? absl::StrCat(*named) : std::string(part), absl::MaxSplits("..", 1));
    uint64_t first = 0;
    uint64_t last = 0;
    if (!absl::SimpleAtoi(ends.first, &first) ||
        !absl::SimpleAtoi(absl::StrContains(part, "..") ? ends.second : ends.first, &last) ||
        last < first) {
      return Invalid("--seeds is ", Quoted(text), "; it must be like 1..100 or 3,5,8");
    }
    if (last - first >= kMostSeeds - seeds.size())
      return Invalid("--seeds may have ", kMostSeeds, " seeds at most");
    for (uint64_t i = 0; i <= last - first; ++i) seeds.push_back(first + i);
  }
  return seeds;
}

absl::StatusOr<Export> DrawOne(const Arguments& arguments, const Client& client,
                               const v1::Output& output, const std::string& label = "") {
  ASSIGN_OR_RETURN(const RecipeDraft draft, DraftOf(arguments, client));
  absl::StatusOr<Export> result = Download(arguments, label, {client, draft.Recipe()}, output);
  RETURN_IF_ERROR(draft.Locate(result.status()));
  return result;
}

absl::Status CheckBatch(const Arguments& arguments, size_t seeds) {
  const auto sets_seed = [](const std::string& text) {
    return Folded(text.substr(0, text.find('='))) == "seed";
  };
  if (arguments.recipe_flags.contains("seed") ||
      std::ranges::any_of(arguments.assignments, sets_seed))
    return Invalid("give --seed or --seeds, not both");
  for (const std::string& path : {arguments.output_path, arguments.manifest}) {
    if (seeds > 1 && !path.empty() && !absl::StrContains(path, "{seed}"))
      return Invalid(Quoted(path), " would name several files; put {seed} in it");
  }
  return absl::OkStatus();
}

// PNG or JPEG. Fails now if the sheet could not be written after the last planet.
absl::StatusOr<v1::Output::Format> ContactSheetFormat(const Arguments& arguments,
                                                      const Client& client) {
  v1::Output::Format format{};
  if (AnimationFormatOf(arguments.contact_sheet) == nullptr) {
    ASSIGN_OR_RETURN(format, FormatOf(arguments.contact_sheet, client));
  }
  if (arguments.contact_sheet == arguments.output_path)
    return Invalid("--contact-sheet and -o name the same file; the sheet needs a name of its own");
  if (format != v1::Output::PNG && format != v1::Output::JPEG)
    return Invalid("a contact sheet is a PNG or a JPEG; end its name in .png or .jpg");
  RETURN_IF_ERROR(AtomicFile::Create(arguments.contact_sheet).status());
  return format;
}

absl::Status DrawBatch(Arguments arguments, const Client& client, v1::Output output) {
  ASSIGN_OR_RETURN(const std::vector<uint64_t> seeds, SeedsIn(arguments.seeds));
  RETURN_IF_ERROR(CheckBatch(arguments, seeds.size()));
  std::optional<ContactSheet> sheet;
  v1::Output::Format sheet_format{};
  if (!arguments.contact_sheet.empty()) {
    ASSIGN_OR_RETURN(sheet_format, ContactSheetFormat(arguments, client));
    output.set_thumbnail_width(sheet.emplace(seeds.size()).Side());
  }
  if (arguments.output_path.empty()) {
    // Nothing is wanted but the thumbnail, so that becomes the picture itself.
    output.set_projection(v1::Output::GLOBE);
    output.set_format(v1::Output::RGB);
    output.set_width(output.thumbnail_width());
    output.clear_thumbnail_width();
    output.clear_height();
  }
  for (const uint64_t seed : seeds) {
    arguments.recipe_flags["seed"] = absl::StrCat(seed);
    ASSIGN_OR_RETURN(const Export result,
                     DrawOne(arguments, client, output, absl::StrCat("seed ", seed, ": ")));
    const auto thumbnail = std::ranges::find(result.files, "", &ExportedFile::path);
    if (sheet)
      RETURN_IF_ERROR(sheet->Add(seed, thumbnail == result.files.end() ? "" : thumbnail->data));
  }
  return sheet ? sheet->Save(arguments.contact_sheet, sheet_format == v1::Output::PNG)
               : absl::OkStatus();
}

absl::Status Draw(const Arguments& arguments, const Client& client, const v1::Output& defaults) {
  if (arguments.output_path.empty() && arguments.contact_sheet.empty())
    return Invalid("give a file to write, like -o planet.png");
  if (arguments.seeds.empty() && !arguments.contact_sheet.empty())
    return Invalid("--contact-sheet needs --seeds, like --seeds 1..24");
  ASSIGN_OR_RETURN(const v1::Output output, OutputOf(arguments, client, defaults));
  return arguments.seeds.empty() ? DrawOne(arguments, client, output).status()
                                 : DrawBatch(arguments, client, output);
}

}  // namespace

absl::Status Render(const Arguments& arguments, const Client& client) {
  return Draw(arguments, client, {});
}

absl::Status View(const Arguments& arguments, const Client& client) {
  v1::Output globe;
  globe.set_projection(v1::Output::GLOBE);
  globe.set_width(1024);
  return Draw(arguments, client, globe);
}

absl::Status PrintRecipe(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const RecipeDraft draft, DraftOf(arguments, client));
  const absl::StatusOr<v1::Recipe> recipe = client.Resolve(draft.Recipe());
  RETURN_IF_ERROR(draft.Locate(recipe.status()));
  std::cout << ToJson(*recipe, {.indent = !arguments.json}) << (arguments.json ? "\n" : "");
  return absl::OkStatus();
}

absl::Status Fit(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(v1::Image map, ReadImage(arguments.recipe_file));
  for (const auto& [field, value] : arguments.clouds_flags) {
    RETURN_IF_ERROR(SetFromText(map, *v1::Image::descriptor()->FindFieldByName(field),
                                LayoutNamed(value), "--" + field));
  }
  ASSIGN_OR_RETURN(const v1::Recipe recipe, client.Fit(map));
  std::cout << ToJson(recipe, {.indent = !arguments.json}) << (arguments.json ? "\n" : "");
  return absl::OkStatus();
}

}  // namespace gasworks::cli
