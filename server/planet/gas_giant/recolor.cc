#include "server/planet/gas_giant/recolor.h"

#include <algorithm>
#include <glm/geometric.hpp>
#include <vector>

#include "server/recipe/schema.h"

namespace gasworks::gas_giant {
namespace {

using Bands = google::protobuf::RepeatedPtrField<v1::Band>;

constexpr int kMostBands = 256;

void AssignPalette(const Swatches& swatches, v1::GasGiant& giant) {
  v1::Jets& jets = *giant.mutable_jets();
  jets.set_west_color(OklabToHex(swatches.Ranked(0.125)));
  jets.set_between_color(OklabToHex(swatches.Ranked(0.5)));
  jets.set_east_color(OklabToHex(swatches.Ranked(1)));
  std::vector<v1::Band*> bands;
  for (v1::Band& band : *giant.mutable_bands()) bands.push_back(&band);
  std::ranges::stable_sort(bands, {},
                           [](const v1::Band* band) { return HexToOklab(band->color()).x; });
  for (size_t i = 0; i < bands.size(); ++i) {
    bands[i]->set_color(OklabToHex(
        swatches.Ranked((static_cast<double>(i) + 0.5) / static_cast<double>(bands.size()))));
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
  slice.set_color(OklabToHex(Mean(colors)));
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
  giant.mutable_jets()->set_between_color(OklabToHex(Mean(strip)));
}

// The mean colour of the bands within `reach` degrees of a latitude.
Oklab ColorNear(const v1::GasGiant& giant, double latitude, double reach) {
  Colors colors;
  for (int i = -8; i <= 8; ++i) {
    const double at = std::clamp(latitude + reach * i / 8, -90.0, 90.0);
    colors.push_back(HexToOklab(giant.jets().between_color()));
    for (const v1::Band& band : giant.bands()) {
      if (band.south() <= at && at <= band.north()) colors.back() = HexToOklab(band.color());
    }
  }
  return Mean(colors);
}

void FollowBands(const v1::GasGiant& preset, const v1::GasGiant& before, v1::GasGiant& giant) {
  const auto change = [&](double latitude, double reach) {
    return ColorNear(giant, latitude, reach) - ColorNear(before, latitude, reach);
  };
  const auto follow = [](std::string* color, const std::string& of_preset, Oklab shift) {
    if (*color == of_preset) *color = OklabToHex(HexToOklab(*color) + shift);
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

void RecolorGiant(const Swatches& swatches, const v1::GasGiant& preset, v1::GasGiant& giant) {
  const v1::GasGiant before = giant;
  if (swatches.strip.empty()) {
    AssignPalette(swatches, giant);
  } else {
    PaintStrip(swatches.strip, giant);
  }
  FollowBands(preset, before, giant);
}

}  // namespace gasworks::gas_giant
