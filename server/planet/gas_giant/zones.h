#pragma once

#include <glm/vec4.hpp>
#include <vector>

#include "gasworks/v1/gas_giant.pb.h"
#include "shaders/gas_giant/flow/zones.h"

namespace gasworks::gas_giant {

// Everything that depends on latitude alone: the jets, and the bands' colours and character.
class Zones {
 public:
  explicit Zones(const v1::GasGiant& giant);

  // Of the jets, eastward, in radians of longitude per interval.
  double AngularSpeed(double latitude) const;

  // In radians per interval.
  double FastestJet() const;

  // The tables of shaders/gas_giant/flow/zones.glsl, evenly spaced in the sine of latitude.
  std::vector<glm::vec4> WindTable() const;
  std::vector<glm::vec4> ColorTable() const;

 private:
  // Each is evenly spaced in latitude, from pole to pole.
  std::vector<double> angular_speed_;
  std::vector<glm::dvec4> wind_;
  std::vector<glm::dvec4> color_;
};

}  // namespace gasworks::gas_giant
