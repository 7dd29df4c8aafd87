#pragma once

#include <cmath>

#include "gasworks/v1/recipe.pb.h"

// Parameters drawn from a recipe's seeds, on top of what it already holds. These are part of the
// presets that name them, so a change to what one draws needs a new revision of those presets.

namespace gasworks {

// Band layout, storms, poles and palette.
void GenerateGasGiant(v1::Recipe& recipe);

void GenerateWarped(v1::Recipe& recipe);
void GenerateRidged(v1::Recipe& recipe);
void GenerateBanded(v1::Recipe& recipe);
void GenerateMarbled(v1::Recipe& recipe);
void GenerateRamp(v1::Recipe& recipe);

void GenerateClouds(v1::Recipe& recipe);
void GenerateAtmosphere(v1::Recipe& recipe);
void GenerateRings(v1::Recipe& recipe);

// Any kind of planet. The kind follows the recipe's own seed, so that a new surface keeps it.
void GenerateAnyPlanet(v1::Recipe& recipe);

// Three digits are plenty, and keep resolved recipes readable.
inline double RoundTo3Digits(double value) {
  if (value == 0) return 0;
  const double scale = std::pow(10, std::max(2 - std::floor(std::log10(std::abs(value))), 0.0));
  return std::round(value * scale) / scale;
}

}  // namespace gasworks
