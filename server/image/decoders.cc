#include "server/image/decoders.h"

#include <libexif/exif-data.h>

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "proto/support/status.h"

namespace gasworks {

absl::StatusOr<Decoded> AllocatePicture(uint64_t width, uint64_t height,
                                        const std::stop_token& stop) {
  constexpr uint64_t kMostPixels = uint64_t{16384} * 8192;
  constexpr uint64_t kLongestSide = 65535;
  static PixelBudget budget(kMostPixels);
  if (width * height == 0) return Invalid("has no pixels");
  if (width * height > kMostPixels || std::max(width, height) > kLongestSide) {
    return Invalid("is ", width, " x ", height, " pixels; the limit is 16384 x 8192");
  }
  ASSIGN_OR_RETURN(auto reservation, budget.Reserve(width * height, stop));
  return Decoded{std::move(reservation),
                 {static_cast<int>(width), static_cast<int>(height),
                  std::vector<glm::u8vec4>(width * height)}};
}

int ExifOrientation(absl::string_view exif) {
  std::string with_header;
  if (absl::StartsWith(exif, "II") || absl::StartsWith(exif, "MM")) {
    with_header = absl::StrCat(absl::string_view("Exif\0\0", 6), exif);
    exif = with_header;
  }
  const std::unique_ptr<ExifData, void (*)(ExifData*)> tags(
      exif_data_new_from_data(UnsignedBytes(exif), exif.size()), exif_data_unref);
  const ExifEntry* entry =
      tags ? exif_content_get_entry(tags->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION) : nullptr;
  if (entry == nullptr || entry->size < 2) return 1;
  return exif_get_short(entry->data, exif_data_get_byte_order(tags.get()));
}

}  // namespace gasworks
