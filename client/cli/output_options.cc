#include "client/cli/output_options.h"

#include <algorithm>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "proto/reflection/field_path.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::cli {
namespace {

// A flag's value as the schema spells it: "3x2" is GRID_3X2.
std::string Normalized(const std::string& name, absl::string_view value) {
  if (name == "layout" && (value == "3x2" || value == "2x3")) return absl::StrCat("grid_", value);
  return std::string(value);
}

absl::Status Set(v1::Output& output, const std::string& name, absl::string_view value) {
  ASSIGN_OR_RETURN(const Path path, ParsePath(*v1::Output::descriptor(), name));
  return SetFromText(MutableParent(output, path), *path.back().field, Normalized(name, value),
                     name);
}

}  // namespace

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
  return Invalid("cannot tell the format of ", Quoted(path), "; end its name in one of ",
                 absl::StrJoin(known, ", "));
}

absl::StatusOr<v1::Output> OutputOf(const Arguments& arguments, const Client& client,
                                    v1::Output defaults) {
  v1::Output output = std::move(defaults);
  for (const auto& [name, value] : arguments.output_flags)
    RETURN_IF_ERROR(Set(output, name, value));
  for (const std::string& list : arguments.maps) {
    for (const absl::string_view map : absl::StrSplit(list, ','))
      RETURN_IF_ERROR(Set(output, "maps", map));
  }
  const bool by_face = absl::StrContains(arguments.output_path, "{face}");
  if ((by_face || output.has_layout()) && !output.has_projection())
    output.set_projection(v1::Output::CUBEMAP);
  if (by_face && !output.has_layout()) output.set_layout(v1::Output::FACES);
  if (output.projection() != v1::Output::GLOBE && output.has_camera() &&
      arguments.contact_sheet.empty()) {
    return Invalid(
        "a map has no camera or sun; use `gasworks view` or --projection globe, or leave those "
        "options out");
  }
  if (!arguments.output_path.empty()) {
    ASSIGN_OR_RETURN(const v1::Output::Format format, FormatOf(arguments.output_path, client));
    output.set_format(format);
  }
  return output;
}

}  // namespace gasworks::cli
