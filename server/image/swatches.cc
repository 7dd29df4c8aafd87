#include "server/image/swatches.h"

#include <algorithm>
#include <glm/geometric.hpp>

namespace gasworks {
namespace {

constexpr int kPaletteSize = 8;

double Variance(const Colors& colors) {
  const Oklab mean = Mean(colors);
  double sum = 0;
  for (const Oklab& color : colors) sum += glm::dot(color - mean, color - mean);
  return sum / static_cast<double>(colors.size());
}

// The mean of each row, or of each column.
Colors Profile(const Colors& pixels, int width, bool rows) {
  std::vector<Colors> lines(rows ? pixels.size() / width : width);
  for (size_t i = 0; i < pixels.size(); ++i)
    lines[rows ? i / width : i % width].push_back(pixels[i]);
  Colors profile(lines.size());
  std::ranges::transform(lines, profile.begin(), Mean);
  return profile;
}

// Lloyd's k-means, started from groups of equal size so that it needs no seed. Darkest first.
Colors Palette(Colors pixels) {
  // The night sky around a photographed planet is not one of its colours.
  const auto is_sky = [](Oklab color) { return color.x < 0.15; };
  if (!std::ranges::all_of(pixels, is_sky)) std::erase_if(pixels, is_sky);
  std::ranges::stable_sort(pixels, {}, [](Oklab color) { return color.x; });
  Colors palette;
  for (int i = 0; i < kPaletteSize; ++i) {
    palette.push_back(pixels[pixels.size() * (2 * i + 1) / 2 / kPaletteSize]);
  }
  for (int round = 0; round < 12; ++round) {
    std::vector<Colors> members(palette.size());
    for (const Oklab& pixel : pixels) {
      const auto nearest = std::ranges::min_element(
          palette, {}, [&](Oklab color) { return glm::distance(color, pixel); });
      members[nearest - palette.begin()].push_back(pixel);
    }
    std::erase_if(members, [](const Colors& group) { return group.empty(); });
    palette.resize(members.size());
    std::ranges::transform(members, palette.begin(), Mean);
  }
  std::ranges::stable_sort(palette, {}, [](Oklab color) { return color.x; });
  return palette;
}

}  // namespace

Oklab Mean(const Colors& colors) {
  glm::dvec3 sum(0);
  for (const Oklab& color : colors) sum += color;
  return sum / static_cast<double>(colors.size());
}

Swatches Swatches::Of(const Picture& picture) {
  constexpr double kStripShare = 0.7;  // Of the picture's variance, along one axis.
  Colors pixels;
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) pixels.push_back(ToOklab(picture.ColorAt(x, y)));
  }
  const Colors rows = Profile(pixels, picture.width, true);
  const Colors columns = Profile(pixels, picture.width, false);
  const Colors& strip = Variance(rows) >= Variance(columns) ? rows : columns;
  const bool is_strip = Variance(strip) >= kStripShare * Variance(pixels);
  return {is_strip ? strip : Colors(), Palette(pixels)};
}

void Swatches::AssignTo(const std::vector<std::string*>& colors) const {
  for (size_t i = 0; i < colors.size(); ++i) {
    *colors[i] =
        OklabToHex(Ranked(static_cast<double>(i) / static_cast<double>(colors.size() - 1)));
  }
}

Oklab Swatches::Ranked(double share) const {
  return palette[std::min(static_cast<size_t>(share * static_cast<double>(palette.size())),
                          palette.size() - 1)];
}

}  // namespace gasworks
