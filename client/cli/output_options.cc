#include "client/cli/output_options.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "proto/reflection/field_path.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::cli {
namespace {

absl::Status Set(v1::Output& output, const std::string& name, absl::string_view value) {
  ASSIGN_OR_RETURN(const Path path, ParsePath(*v1::Output::descriptor(), name));
  // A name in the schema cannot start with a digit, as "3x2" does.
  const std::string text =
      absl::StrCat(name == "layout" && absl::ascii_isdigit(value[0]) ? "grid_" : "", value);
  return SetFromText(MutableParent(output, path), *path.back().field, text, name);
}

}  // namespace

absl::StatusOr<v1::Output::Format> FormatOf(const std::string& path) {
  const std::map<std::string, v1::Output::Format> formats = {
      {".png", v1::Output::PNG}, {".jpg", v1::Output::JPEG},  {".jpeg", v1::Output::JPEG},
      {".exr", v1::Output::EXR}, {".ktx2", v1::Output::KTX2}, {".dds", v1::Output::DDS},
      {".glb", v1::Output::GLB}};
  const auto format =
      formats.find(absl::AsciiStrToLower(std::filesystem::path(path).extension().string()));
  if (format != formats.end()) return format->second;
  return Invalid("cannot tell the format of ", Quoted(path),
                 "; end its name in .png, .jpg, .exr, .ktx2, .dds or .glb");
}

absl::StatusOr<v1::Output> OutputOf(const Arguments& arguments, v1::Output defaults) {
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
    return Invalid("a map has no camera; add --projection globe, or drop the camera's options");
  }
  if (!arguments.output_path.empty()) {
    ASSIGN_OR_RETURN(const v1::Output::Format format, FormatOf(arguments.output_path));
    output.set_format(format);
  }
  return output;
}

}  // namespace gasworks::cli
