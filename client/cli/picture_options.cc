#include "client/cli/picture_options.h"

#include <cmath>
#include <filesystem>
#include <iostream>
#include <set>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "client/cli/output_options.h"
#include "client/readers/user_file.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::cli {
namespace {

constexpr char kCloudSource[] = "gas_giant.clouds.source";

using CloudPictures = google::protobuf::RepeatedPtrField<v1::Image>;

absl::Status SetClouds(CloudPictures pictures, RecipeDraft& draft) {
  return draft.Edit(kCloudSource, [&](v1::Recipe& recipe) {
    recipe.mutable_gas_giant()->mutable_clouds()->mutable_source()->Swap(&pictures);
  });
}

absl::StatusOr<CloudPictures> ReadClouds(std::vector<std::string> paths) {
  if (paths.size() == 1 && absl::StrContains(paths[0], "{face}")) {
    const std::string pattern = paths[0];
    paths.clear();
    for (const char* face : {"px", "nx", "py", "ny", "pz", "nz"}) {
      paths.push_back(absl::StrReplaceAll(pattern, {{"{face}", face}}));
    }
  }
  CloudPictures pictures;
  for (const std::string& path : paths) {
    ASSIGN_OR_RETURN(*pictures.Add(), ReadImage(path));
  }
  return pictures;
}

// Empty if the picture is what its layout expects.
std::string ShapeNotice(const v1::Image& image) {
  constexpr double kUnseenStretch = 0.03;
  const std::string start =
      absl::StrCat(Quoted(image.name()), " is ", image.width(), " x ", image.height());
  const auto has_aspect = [&](double aspect) {
    return std::abs(image.width() / (aspect * image.height()) - 1) <= kUnseenStretch;
  };
  if (image.layout() == v1::Image::FACES)
    return has_aspect(1) ? "" : start + ", so it is stretched to a square cube face";
  if (image.layout() == v1::Image::PANORAMA) {
    return has_aspect(2) ? ""
                         : start +
                               ", where a panorama is 2:1, so it is stretched round the planet; "
                               "if it is a cubemap, set --clouds-layout; for its colours alone, "
                               "use --colors-from";
  }
  return absl::StrCat(start, ", and is read as a cubemap, not a panorama; if the layout ",
                      absl::AsciiStrToLower(v1::Image::Layout_Name(image.layout())),
                      " is wrong, set --clouds-layout");
}

// Empty if the picture is opaque.
std::string AlphaNotice(const v1::Image& image) {
  if (!image.has_alpha()) return "";
  return Quoted(image.name()) +
         (image.alpha() == v1::Image::MASK
              ? " has colour beneath its alpha, which is ignored as a mask; if it is opacity, add "
                "--clouds-alpha opacity"
              : " has transparent parts, which take the mean colour of the rest; to ignore its "
                "alpha, add --clouds-alpha mask");
}

// Empty if there are none but those that the user set.
std::string StormsNotice(const v1::GasGiant& giant, const v1::GasGiant& own) {
  std::string flags;
  if (!giant.storms().empty() && own.storms().empty()) flags += " --set gas_giant.storms=null";
  if (giant.population().count() > 0 && !own.population().has_count())
    flags += " --set gas_giant.population.count=0";
  if (flags.empty()) return "";
  if (giant.north_pole().kind() != v1::Pole::PLAIN)
    flags += " --set gas_giant.north_pole.kind=plain";
  if (giant.south_pole().kind() != v1::Pole::PLAIN)
    flags += " --set gas_giant.south_pole.kind=plain";
  return "the preset's storms stay on top of --clouds-from; to drop them, add" + flags;
}

// Once, though a batch reads its options for every seed.
void Notify(const std::string& notice) {
  static std::set<std::string> said;
  if (!notice.empty() && said.insert(notice).second) std::cerr << "gasworks: " << notice << "\n";
}

}  // namespace

absl::StatusOr<v1::Image> ReadImage(const std::string& path) {
  v1::Image image;
  ASSIGN_OR_RETURN(*image.mutable_data(), ReadUserFile(path));
  // Recipes get shared, so the user's folders stay out of them.
  image.set_name(OneLine(std::filesystem::path(path).filename().string()));
  // Stated, as it may join a stored recipe, whose unmarked pictures are of version 1.
  image.set_version(2);
  return image;
}

absl::Status AddClouds(const Arguments& arguments, const RecipeDraft::Resolver& resolve,
                       RecipeDraft& draft) {
  if (!arguments.clouds_from.empty()) {
    ASSIGN_OR_RETURN(CloudPictures pictures, ReadClouds(arguments.clouds_from));
    RETURN_IF_ERROR(SetClouds(std::move(pictures), draft));
  }
  for (const auto& [field, value] : arguments.clouds_flags) {
    const int count = draft.Recipe().gas_giant().clouds().source_size();
    if (count == 0) return Invalid("an option for reading a cloud picture needs --clouds-from");
    const std::string text = field == "layout" ? LayoutNamed(value) : value;
    for (int i = 0; i < count; ++i)
      RETURN_IF_ERROR(draft.Set(absl::StrCat(kCloudSource, "[", i, "].", field), text));
  }
  if (arguments.clouds_from.empty()) return absl::OkStatus();

  const v1::Recipe own = draft.Recipe();
  ASSIGN_OR_RETURN(const v1::Recipe resolved, resolve(own));
  const CloudPictures& examined = resolved.gas_giant().clouds().source();
  for (const v1::Image& image : examined) {
    if (!arguments.clouds_flags.contains("layout")) Notify(ShapeNotice(image));
    if (!arguments.clouds_flags.contains("alpha")) Notify(AlphaNotice(image));
  }
  Notify(StormsNotice(resolved.gas_giant(), own.gas_giant()));
  // So that the server need not examine them again.
  return SetClouds(examined, draft);
}

}  // namespace gasworks::cli
