#include "server/recipe/recolor.h"

#include <algorithm>
#include <glm/geometric.hpp>
#include <numeric>
#include <vector>

#include "server/recipe/schema.h"

namespace gasworks {
namespace {

using Colors = std::vector<Oklab>;
using Bands = google::protobuf::RepeatedPtrField<v1::Band>;

constexpr int kPaletteSize = 8;
constexpr int kMostBands = 256;

Oklab LabOf(const std::string& color) { return ToOklab(ToRgb(color)); }
std::string HexOf(Oklab color) { return ToHex(FromOklab(color)); }

Oklab Mean(const Colors& colors) {
  glm::dvec3 sum(0);
  for (const Oklab& color : colors) sum += color;
  return sum / static_cast<double>(colors.size());
}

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

void DealPalette(const Colors& palette, v1::GasGiant& giant) {
  v1::Jets& jets = *giant.mutable_jets();
  jets.set_west_color(HexOf(palette[palette.size() / 8]));
  jets.set_between_color(HexOf(palette[palette.size() / 2]));
  jets.set_east_color(HexOf(palette.back()));
  std::vector<v1::Band*> bands;
  for (v1::Band& band : *giant.mutable_bands()) bands.push_back(&band);
  std::ranges::stable_sort(bands, {}, [](const v1::Band* band) { return LabOf(band->color()).x; });
  for (size_t i = 0; i < bands.size(); ++i) {
    bands[i]->set_color(HexOf(palette[(2 * i + 1) * palette.size() / (2 * bands.size())]));
  }
}

// The part of a band between two latitudes, with the wind that it had there.
v1::Band Slice(const v1::Band& band, double south, double north, const Colors& colors) {
  const double gradient = band.shear() / (band.north() - band.south());
  v1::Band slice = band;
  slice.set_south(south);
  slice.set_north(north);
  const double offset = (south + north - band.south() - band.north()) / 2;
  slice.set_speed(std::clamp(band.speed() + gradient * offset, -600.0, 600.0));
  slice.set_shear(std::clamp(gradient * (north - south), -600.0, 600.0));
  slice.set_softness(std::clamp(north - south, 0.5, 1.5));
  slice.set_color(HexOf(Mean(colors)));
  return slice;
}

// Cuts each band wherever the strip has moved `tolerance` from the colour at the last cut.
Bands CutByStrip(const Bands& bands, const Colors& strip, float tolerance) {
  constexpr double kStride = 0.5;
  const auto strip_at = [&](double latitude) {
    const auto index =
        static_cast<size_t>((90 - latitude) / 180 * static_cast<double>(strip.size()));
    return strip[std::min(index, strip.size() - 1)];
  };
  Bands result;
  for (const v1::Band& band : bands) {
    const double width = band.north() - band.south();
    const int strides = static_cast<int>(std::ceil(width / kStride));
    double south = band.south();
    Colors run;
    for (int i = 0; i < strides; ++i) {
      const double edge = band.south() + width * i / strides;
      const Oklab color = strip_at(edge + width / strides / 2);
      if (!run.empty() && glm::distance(color, run.front()) > tolerance) {
        *result.Add() = Slice(band, south, edge, run);
        south = edge;
        run.clear();
      }
      run.push_back(color);
    }
    *result.Add() = Slice(band, south, band.north(), run);
  }
  return result;
}

void PaintStrip(const Colors& strip, v1::GasGiant& giant) {
  if (giant.bands().empty()) {
    v1::Band& all = *giant.add_bands();
    Complete(all).IgnoreError();  // Defaults are valid.
    all.set_south(-90);
    all.set_north(90);
    all.set_turbulence(1);
  }
  Bands cut = CutByStrip(giant.bands(), strip, 0.02F);
  for (float tolerance = 0.03F; cut.size() > kMostBands;) {
    cut = CutByStrip(giant.bands(), strip, tolerance *= 1.5F);
  }
  *giant.mutable_bands() = cut;
  giant.mutable_jets()->set_between_color(HexOf(Mean(strip)));
}

// The mean colour of the bands within `reach` degrees of a latitude.
Oklab ColorNear(const v1::GasGiant& giant, double latitude, double reach) {
  Colors colors;
  for (int i = -8; i <= 8; ++i) {
    const double at = std::clamp(latitude + reach * i / 8, -90.0, 90.0);
    colors.push_back(LabOf(giant.jets().between_color()));
    for (const v1::Band& band : giant.bands()) {
      if (band.south() <= at && at <= band.north()) colors.back() = LabOf(band.color());
    }
  }
  return Mean(colors);
}

void FollowBands(const v1::GasGiant& preset, const v1::GasGiant& before, v1::GasGiant& giant) {
  const auto change = [&](double latitude, double reach) {
    return ColorNear(giant, latitude, reach) - ColorNear(before, latitude, reach);
  };
  const auto follow = [](std::string* color, const std::string& of_preset, Oklab shift) {
    if (*color == of_preset) *color = HexOf(LabOf(*color) + shift);
  };
  v1::Clouds& clouds = *giant.mutable_clouds();
  const Oklab north = change(80, 10);
  const Oklab south = change(-80, 10);
  follow(clouds.mutable_high_color(), preset.clouds().high_color(), change(0, 60) * 0.5F);
  follow(clouds.mutable_deep_color(), preset.clouds().deep_color(), change(0, 60) * 0.5F);
  follow(clouds.mutable_haze_color(), preset.clouds().haze_color(), (north + south) / 2.0F);
  follow(giant.mutable_north_pole()->mutable_color(), preset.north_pole().color(), north);
  follow(giant.mutable_south_pole()->mutable_color(), preset.south_pole().color(), south);
  for (int i = 0; i < std::min(giant.storms_size(), preset.storms_size()); ++i) {
    v1::Storm& storm = *giant.mutable_storms(i);
    follow(storm.mutable_color(), preset.storms(i).color(), change(storm.latitude(), 10) * 0.5F);
  }
  auto& families = *giant.mutable_population()->mutable_families();
  for (int i = 0; i < std::min(families.size(), preset.population().families_size()); ++i) {
    v1::Storm& storm = *families[i].mutable_storm();
    follow(storm.mutable_color(), preset.population().families(i).storm().color(),
           change(storm.latitude(), families[i].spread()));
  }
}

}  // namespace

void Recolor(const Picture& picture, const v1::GasGiant& preset, v1::GasGiant& giant) {
  Colors pixels;
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) pixels.push_back(ToOklab(picture.ColorAt(x, y)));
  }
  const Colors rows = Profile(pixels, picture.width, true);
  const Colors columns = Profile(pixels, picture.width, false);
  const Colors& strip = Variance(rows) >= Variance(columns) ? rows : columns;

  const v1::GasGiant before = giant;
  constexpr double kStripShare = 0.7;  // Of the picture's variance, along one axis.
  if (Variance(strip) >= kStripShare * Variance(pixels)) {
    PaintStrip(strip, giant);
  } else {
    DealPalette(Palette(std::move(pixels)), giant);
  }
  FollowBands(preset, before, giant);
}

}  // namespace gasworks
