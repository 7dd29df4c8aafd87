#include "server/self_test/sheet.h"

#include <stb_easy_font.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <fstream>
#include <glm/common.hpp>

#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/encoding/encoder.h"

namespace gasworks::self_test {
namespace {

constexpr int kGap = 8;
constexpr int kLabelHeight = 14;
constexpr int kLeastWidth = 2400;
constexpr int kDifferenceGain = 16;
constexpr glm::u8vec4 kPaper(32, 32, 32, 255);
constexpr glm::u8vec4 kInk(230, 230, 230, 255);
constexpr glm::u8vec4 kFailureInk(255, 80, 80, 255);

Picture DifferenceOf(Picture picture, const Picture& reference) {
  for (size_t i = 0; i < picture.pixels.size(); ++i) {
    const glm::ivec3 error =
        glm::abs(glm::ivec3(picture.pixels[i]) - glm::ivec3(reference.pixels[i]));
    picture.pixels[i] = {glm::min(kDifferenceGain * error, 255), 255};
  }
  return picture;
}

void Paste(const Picture& picture, glm::ivec2 corner, Picture& sheet) {
  for (int y = 0; y < picture.height; ++y)
    std::copy_n(&picture.At(0, y), picture.width, &sheet.Row(corner.y + y)[corner.x]);
}

void Print(std::string text, glm::ivec2 corner, glm::u8vec4 ink, Picture& sheet) {
  using Rectangle = std::array<glm::vec4, 4>;  // Its corners, clockwise from the top left.
  constexpr size_t kMostForALetter = 16;
  std::vector<Rectangle> strokes(kMostForALetter * text.size());
  strokes.resize(stb_easy_font_print(static_cast<float>(corner.x), static_cast<float>(corner.y),
                                     text.data(), nullptr, strokes.data(),
                                     static_cast<int>(strokes.size() * sizeof(Rectangle))));
  for (const Rectangle& stroke : strokes) {
    const glm::ivec2 first(stroke[0]);
    const glm::ivec2 end = glm::min(glm::ivec2(stroke[2]), {sheet.width, sheet.height});
    for (int y = first.y; y < end.y; ++y) {
      for (int x = first.x; x < end.x; ++x) sheet.Row(y)[x] = ink;
    }
  }
}

}  // namespace

void Sheet::Add(std::string label, bool failed, Picture drawn, Picture reference) {
  entries_.push_back({std::move(label), failed, std::move(drawn), std::move(reference)});
}

absl::Status Sheet::SavePng(const std::filesystem::path& path) const {
  const auto size_of = [](const Entry& entry) {
    return glm::ivec2(3 * entry.drawn.width, kLabelHeight + entry.drawn.height) + kGap;
  };
  Picture sheet{.width = kLeastWidth, .height = kGap + kLabelHeight + kGap};
  for (const Entry& entry : entries_) sheet.width = std::max(sheet.width, kGap + size_of(entry).x);
  std::vector<glm::ivec2> corners;
  glm::ivec2 next(kGap, sheet.height);
  for (const Entry& entry : entries_) {
    if (next.x + size_of(entry).x > sheet.width) next = {kGap, sheet.height};
    corners.push_back(next);
    sheet.height = std::max(sheet.height, next.y + size_of(entry).y);
    next.x += size_of(entry).x;
  }

  sheet.pixels.assign(static_cast<size_t>(sheet.width) * sheet.height, kPaper);
  Print(
      absl::StrCat("From left to right: as drawn here, the reference, and their difference times ",
                   kDifferenceGain),
      {kGap, kGap}, kInk, sheet);
  for (size_t i = 0; i < entries_.size(); ++i) {
    const auto& [label, failed, drawn, reference] = entries_[i];
    Print(label, corners[i], failed ? kFailureInk : kInk, sheet);
    Paste(drawn, corners[i] + glm::ivec2(0, kLabelHeight), sheet);
    Paste(reference, corners[i] + glm::ivec2(drawn.width, kLabelHeight), sheet);
    Paste(DifferenceOf(drawn, reference), corners[i] + glm::ivec2(2 * drawn.width, kLabelHeight),
          sheet);
  }

  std::ofstream file(path, std::ios::binary);
  const Write write = [&](absl::string_view bytes) {
    if (file.write(bytes.data(), std::ssize(bytes)).flush()) return absl::OkStatus();
    return absl::UnavailableError(
        absl::StrCat("cannot write ", Quoted(path.string()), ": ", std::strerror(errno)));
  };
  RETURN_IF_ERROR(write(""));
  return MakePngEncoder({sheet.width, sheet.height}, "", write)
      ->Encode({&sheet.pixels[0].r, sheet.pixels.size() * sizeof(glm::u8vec4)});
}

}  // namespace gasworks::self_test
