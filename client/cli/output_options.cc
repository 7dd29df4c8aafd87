#include "client/cli/output_options.h"

#include <algorithm>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "client/animation/animation.h"
#include "proto/reflection/field_path.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::cli {
namespace {

// A flag's value as the schema spells it: "4k" is 4096 pixels, and "6x1" is a row of faces.
std::string Normalized(const std::string& name, absl::string_view value) {
  const std::string text = absl::AsciiStrToLower(value);
  if (name == "layout") return LayoutNamed(std::string(value));
  uint32_t thousands = 0;
  if ((name == "width" || name == "height") && text.ends_with('k') &&
      absl::SimpleAtoi(text.substr(0, text.size() - 1), &thousands))
    return absl::StrCat(uint64_t{1024} * thousands);
  return std::string(value);
}

absl::Status Set(v1::Output& output, const std::string& name, absl::string_view value) {
  ASSIGN_OR_RETURN(const Path path, ParsePath(*v1::Output::descriptor(), name));
  return SetFromText(MutableParent(output, path), *path.back().field, Normalized(name, value),
                     name);
}

// Sets the fields of `group` from a flag's values, which come in the order of `fields`.
absl::Status SetGroup(v1::Output& output, const std::string& group,
                      const std::vector<std::string>& fields,
                      const std::vector<std::string>& values, const absl::Status& malformed) {
  if (values.size() != fields.size()) return malformed;
  for (size_t i = 0; i < fields.size(); ++i) {
    const absl::string_view value = absl::StripAsciiWhitespace(values[i]);
    if (value.empty()) return malformed;
    RETURN_IF_ERROR(Set(output, absl::StrCat(group, ".", fields[i]), value));
  }
  return absl::OkStatus();
}

// The schema's name for a face that is typed as "+x", or as its number in OpenGL's order.
std::string FaceNamed(const std::string& typed) {
  if (typed.size() == 1 && typed[0] >= '0' && typed[0] <= '5')
    return v1::Tile::Face_Name(v1::Tile::PX + typed[0] - '0');
  return typed.size() == 2 ? absl::StrReplaceAll(typed, {{"+", "p"}, {"-", "n"}}) : typed;
}

absl::Status SetPart(const Arguments& arguments, v1::Output& output) {
  if (!arguments.region.empty()) {
    if (!arguments.tile.empty() || !arguments.levels.empty())
      return Invalid("--region is a part of a panorama, so it cannot go with --tile or --levels");
    return SetGroup(output, "region", {"south", "west", "north", "east"},
                    absl::StrSplit(arguments.region, ','),
                    Invalid("--region is ", Quoted(arguments.region),
                            "; it must be SOUTH,WEST,NORTH,EAST in degrees, like -30,-60,-10,-30"));
  }
  if (!arguments.levels.empty()) {
    std::vector<std::string> ends = absl::StrSplit(arguments.levels, "..");
    if (ends.size() == 1) ends.push_back(ends.front());
    RETURN_IF_ERROR(
        SetGroup(output, "levels", {"first", "last"}, ends,
                 Invalid("--levels is ", Quoted(arguments.levels), "; it must be like 0..3 or 2")));
  }
  if (arguments.tile.empty()) return absl::OkStatus();
  std::vector<std::string> place = absl::StrSplit(arguments.tile, '/');
  place.front() = FaceNamed(place.front());
  return SetGroup(
      output, output.has_levels() ? "levels.within" : "tile", {"face", "level", "x", "y"}, place,
      Invalid("--tile is ", Quoted(arguments.tile), "; it must be FACE/LEVEL/X/Y, like pz/3/5/2"));
}

// A height alone asks for a picture of the usual shape. A strip of rings and a region have none.
void SetWidthFromHeight(v1::Output& output) {
  if (output.height() == 0 || output.has_region() ||
      (output.maps_size() == 1 && output.maps(0) == v1::Output::RINGS))
    return;
  const bool square = output.has_tile() || output.has_levels() ||
                      output.projection() == v1::Output::GLOBE ||
                      output.projection() == v1::Output::CUBEMAP;
  output.set_width(std::min<uint64_t>(uint64_t{output.height()} * (square ? 1 : 2), UINT32_MAX));
}

}  // namespace

std::string LayoutNamed(const std::string& typed) {
  const std::map<std::string, std::string> layouts = {{"6x1", "row"},
                                                      {"1x6", "column"},
                                                      {"4x3", "cross"},
                                                      {"3x2", "grid_3x2"},
                                                      {"2x3", "grid_2x3"}};
  const auto found = layouts.find(absl::AsciiStrToLower(typed));
  return found == layouts.end() ? typed : found->second;
}

absl::StatusOr<v1::Output::Format> FormatOf(const std::string& path, const Client& client) {
  ASSIGN_OR_RETURN(const v1::Catalog catalog, client.GetCatalog());
  const std::string wanted =
      absl::AsciiStrToLower(std::filesystem::path(path).extension().string());
  std::vector<std::string> known;
  for (const v1::Catalog::Format& format : catalog.formats()) {
    for (const std::string& extension : format.extensions()) {
      if (wanted == "." + extension) return format.format();
    }
    if (!format.extensions().empty()) known.push_back("." + format.extensions(0));
  }
  for (const AnimationFormat& format : AnimationFormats()) known.push_back("." + format.extension);
  return Invalid("cannot tell the format of ", Quoted(path), "; end its name in one of ",
                 absl::StrJoin(known, ", "));
}

absl::StatusOr<v1::Output> OutputOfFlags(const Arguments& arguments, v1::Output defaults) {
  for (const auto& [name, value] : arguments.output_flags)
    RETURN_IF_ERROR(Set(defaults, name, value));
  return defaults;
}

absl::StatusOr<v1::Output> OutputOf(const Arguments& arguments, const Client& client,
                                    v1::Output defaults) {
  ASSIGN_OR_RETURN(v1::Output output, OutputOfFlags(arguments, std::move(defaults)));
  for (const std::string& list : arguments.maps) {
    for (const absl::string_view map : absl::StrSplit(list, ','))
      RETURN_IF_ERROR(Set(output, "maps", map));
  }
  RETURN_IF_ERROR(SetPart(arguments, output));
  const bool by_face = absl::StrContains(arguments.output_path, "{face}");
  if ((by_face || output.has_layout()) && !output.has_projection())
    output.set_projection(v1::Output::CUBEMAP);
  if (by_face && !output.has_layout()) output.set_layout(v1::Output::FACES);
  if (!arguments.output_flags.contains("width")) SetWidthFromHeight(output);
  if (output.projection() != v1::Output::GLOBE && output.has_camera() &&
      arguments.contact_sheet.empty()) {
    return Invalid(
        "a map has no camera or sun; use `gasworks view` or --projection globe, or leave those "
        "options out");
  }
  const bool animated = AnimationFormatOf(arguments.output_path) != nullptr;
  if (arguments.frames_per_second && !animated)
    return Invalid("--fps is for an animated file; end -o in .webp, .mp4, .webm or .gif");
  if (!arguments.output_path.empty() && !animated) {
    ASSIGN_OR_RETURN(const v1::Output::Format format, FormatOf(arguments.output_path, client));
    output.set_format(format);
  }
  return output;
}

}  // namespace gasworks::cli
