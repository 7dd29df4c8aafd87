#include "client/cli/contact_sheet.h"

#include <stb_image_write.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "client/sdk/atomic_file.h"
#include "proto/support/status.h"

namespace gasworks::cli {
namespace {

// 3 x 5 dots, with an octal digit for each row.
constexpr std::array<int, 10> kDigits = {075557, 026227, 071747, 071717, 055711,
                                         074717, 074757, 071111, 075757, 075717};

}  // namespace

ContactSheet::ContactSheet(size_t count)
    : columns_(static_cast<int>(std::min(std::ceil(std::sqrt(1.5 * static_cast<double>(count))),
                                         static_cast<double>(count)))),
      rows_((static_cast<int>(count) - 1) / columns_ + 1),
      side_(std::clamp(3072 / columns_, 32, 256)),
      pixels_(size_t{3} * columns_ * rows_ * side_ * side_) {}

absl::Status ContactSheet::Add(uint64_t seed, const std::string& rgb) {
  const size_t row_bytes = size_t{3} * side_;
  if (rgb.size() != row_bytes * side_) return absl::DataLossError("a thumbnail has the wrong size");
  const int left = added_ % columns_ * side_;
  const int top = added_++ / columns_ * side_;
  for (int y = 0; y < side_; ++y) std::memcpy(At(left, top + y), &rgb[y * row_bytes], row_bytes);
  Label(left, top, std::to_string(seed));
  return absl::OkStatus();
}

void ContactSheet::Label(int left, int top, const std::string& digits) {
  constexpr int kGrey = 170;
  const int dot = side_ >= 192 ? 2 : 1;
  const int width = std::min(4 * dot * static_cast<int>(digits.size()), side_ - 2 * dot);
  for (int y = 0; y < 5 * dot; ++y) {
    for (int x = 0; x < width; ++x) {
      const int column = x / dot % 4;
      const bool inked =
          column < 3 &&
          (kDigits[digits[x / dot / 4] - '0'] >> (14 - 3 * (y / dot) - column) & 1) != 0;
      if (inked) std::memset(At(left + 2 * dot + x, top + 2 * dot + y), kGrey, 3);
    }
  }
}

absl::Status ContactSheet::Save(const std::string& path, bool png) const {
  constexpr int kJpegQuality = 86;
  std::string bytes;
  const auto append = [](void* out, void* data, int size) {
    static_cast<std::string*>(out)->append(static_cast<char*>(data), size);
  };
  const int width = columns_ * side_;
  const int height = rows_ * side_;
  const int encoded =
      png ? stbi_write_png_to_func(append, &bytes, width, height, 3, pixels_.data(), 0)
          : stbi_write_jpg_to_func(append, &bytes, width, height, 3, pixels_.data(), kJpegQuality);
  return encoded != 0 ? WriteWhole(path, bytes)
                      : absl::InternalError("cannot encode the contact sheet");
}

}  // namespace gasworks::cli
