#pragma once

#include <cstdint>
#include <glm/vec3.hpp>

#include "absl/strings/string_view.h"

namespace gasworks {

// A random number named by a seed and a path: SeededRandom(seed)["storms"][3]["radius"].Uniform(1,
// 2). There is no sequence, so asking for one number never moves another, and the results are the
// same on every platform. Changing this class changes every planet.
class SeededRandom {
 public:
  explicit SeededRandom(uint64_t seed);

  SeededRandom operator[](absl::string_view name) const;
  SeededRandom operator[](int64_t index) const;

  double Uniform(double low = 0, double high = 1) const;
  // Uniform in the logarithm, for sizes and rates.
  double LogUniform(double low, double high) const;
  // Both ends included.
  int Integer(int low, int high) const;
  bool Chance(double probability) const { return Uniform() < probability; }
  double Normal(double mean, double deviation) const;

  // A place in the endless noise field, for a shader to add to its coordinates. As `distance`
  // grows the place moves along a wide circle, which keeps it small enough for a float.
  glm::vec3 NoiseOffset(double distance = 0) const;

 private:
  uint64_t state_;
};

}  // namespace gasworks
