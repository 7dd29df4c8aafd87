#include "server/planet/pictures.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "proto/support/status.h"
#include "server/image/alpha_guess.h"
#include "server/image/decode.h"
#include "server/planet/cube_layout.h"
#include "server/planet/face_names.h"

namespace gasworks {
namespace {

using Images = google::protobuf::RepeatedPtrField<v1::Image>;

Images* CloudPicturesOf(v1::Recipe& recipe) {
  if (recipe.gas_giant().clouds().source().empty()) return nullptr;
  return recipe.mutable_gas_giant()->mutable_clouds()->mutable_source();
}

void SetMissingVersion(v1::Image& image) {
  if (!image.has_version()) image.set_version(kImageVersion);
}

bool HasLayout(const v1::Image& image) { return image.layout() != v1::Image::LAYOUT_UNSPECIFIED; }

absl::Status CheckNotPlaced(const v1::Image& image, absl::string_view path) {
  if (!HasLayout(image) && image.center_longitude() == 0 && !image.mirror() &&
      !image.flip_vertical()) {
    return absl::OkStatus();
  }
  return Invalid(path,
                 ": only a cloud picture has a layout, or can be turned, mirrored or flipped");
}

// Records the size, and the layout and alpha where they are not set.
absl::Status Examine(v1::Image& image) {
  ASSIGN_OR_RETURN(const Decoded picture, DecodeWhole(image));
  image.set_width(picture.Size().x);
  image.set_height(picture.Size().y);
  if (!HasLayout(image)) image.set_layout(DetectLayout(picture));
  std::vector<PixelBox> used = {{{0, 0}, picture.Size()}};
  if (const CubeLayout* layout = FindCubeLayout(image.layout())) {
    used.clear();
    const glm::ivec2 face_size = picture.Size() / layout->cells;
    for (const glm::ivec2 cell : layout->cell_of_face)
      used.push_back({cell * face_size, face_size});
  }
  if (image.alpha() != v1::Image::ALPHA_UNSPECIFIED) return absl::OkStatus();
  if (const auto alpha = GuessAlpha(picture, used)) image.set_alpha(*alpha);
  return absl::OkStatus();
}

// The order of the pictures in which their edges join, if that is clearly better than `given`.
absl::StatusOr<std::array<int, 6>> OrderByEdges(const Images& images,
                                                const std::array<int, 6>& given) {
  constexpr int kSide = 64;
  constexpr double kClearlyLess = 0.7;
  std::vector<Picture> faces;
  for (const v1::Image& image : images) {
    ASSIGN_OR_RETURN(faces.emplace_back(), Decode(image, kSide));
  }
  std::array<int, 6> order = given;
  const auto pixel_of = [&](int face, glm::ivec2 pixel) {
    const Picture& picture = faces[order[face]];
    return picture.At(pixel.x * picture.width / kSide, pixel.y * picture.height / kSide);
  };
  std::array<int, 6> best = given;
  double least = std::min(kClearlyLess * SeamError(kSide, pixel_of), kMostErrorOfJoinedFaces);
  std::ranges::sort(order);
  do {
    const double error = SeamError(kSide, pixel_of);
    if (error < least) best = order;
    least = std::min(least, error);
  } while (std::ranges::next_permutation(order).found);
  return best;
}

absl::Status OrderFaces(Images& images) {
  std::array<std::string, 6> names;
  std::ranges::transform(images, names.begin(), [](const v1::Image& face) { return face.name(); });
  ASSIGN_OR_RETURN(FaceOrder order, MatchFaceNames(names));
  if (!order.certain) {
    ASSIGN_OR_RETURN(order.names, OrderByEdges(images, order.names));
  }
  Images ordered;
  for (const int index : order.names) {
    ordered.Add()->Swap(&images[index]);
    ordered.rbegin()->set_layout(v1::Image::FACES);
  }
  images.Swap(&ordered);
  return absl::OkStatus();
}

absl::Status ExamineClouds(Images& images) {
  for (const v1::Image& image : images) {
    if (HasLayout(image) && (image.layout() == v1::Image::FACES) != (images.size() > 1)) {
      return Invalid("the layout ", v1::Image::Layout_Name(image.layout()), " takes ",
                     images.size() > 1 ? "one picture" : "six pictures");
    }
  }
  if (images[0].version() <= 1) return absl::OkStatus();
  if (images.size() > 1 && !HasLayout(images[0])) RETURN_IF_ERROR(OrderFaces(images));
  for (v1::Image& image : images) {
    if (!HasLayout(image) || !image.has_width()) RETURN_IF_ERROR(Examine(image));
  }
  return absl::OkStatus();
}

}  // namespace

void SetMissingPictureVersions(bool resolved_before, v1::Recipe& recipe) {
  if (recipe.has_colors_from()) SetMissingVersion(*recipe.mutable_colors_from());
  if (resolved_before) return;
  if (recipe.solid().has_biome_table())
    SetMissingVersion(*recipe.mutable_solid()->mutable_biome_table());
  if (Images* clouds = CloudPicturesOf(recipe)) std::ranges::for_each(*clouds, SetMissingVersion);
}

void CarryOverPictures(const v1::Recipe& current, v1::Recipe& edited) {
  if (!edited.has_version()) edited.set_version(current.version());
  if (edited.solid().has_biome_table() && !edited.solid().biome_table().has_version()) {
    const v1::Image& known = current.solid().biome_table();
    v1::Image& table = *edited.mutable_solid()->mutable_biome_table();
    if (table.data() != known.data()) {
      SetMissingVersion(table);
    } else if (known.has_version()) {
      table.set_version(known.version());
    }
  }
  // Cloud pictures are fixed. A client may send them again as it first did, before they were
  // examined and put in order.
  const Images& known = current.gas_giant().clouds().source();
  Images* clouds = CloudPicturesOf(edited);
  const auto is_bare = [](const v1::Image& image) {
    v1::Image rest = image;
    rest.clear_data();
    rest.clear_name();
    return rest.ByteSizeLong() == 0;
  };
  const auto same_file = [](const v1::Image& a, const v1::Image& b) {
    return a.data() == b.data();
  };
  if (clouds != nullptr && std::ranges::all_of(*clouds, is_bare) &&
      std::is_permutation(clouds->cbegin(), clouds->cend(), known.begin(), known.end(),
                          same_file)) {
    *clouds = known;
  }
}

absl::Status ExaminePictures(v1::Recipe& recipe) {
  RETURN_IF_ERROR(CheckNotPlaced(recipe.colors_from(), "colors_from"));
  RETURN_IF_ERROR(CheckNotPlaced(recipe.solid().biome_table(), "solid.biome_table"));
  Images* images = CloudPicturesOf(recipe);
  if (images == nullptr) return absl::OkStatus();
  return Prefixed(ExamineClouds(*images), "gas_giant.clouds.source: ");
}

}  // namespace gasworks
