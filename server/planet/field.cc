#include "server/planet/field.h"

#include "shaders/lib/field.h"

namespace gasworks {

static_assert(kSimplexNoise == v1::Noise::SIMPLEX && kPerlinNoise == v1::Noise::PERLIN &&
              kVoronoiNoise == v1::Noise::VORONOI && kCurlNoise == v1::Noise::CURL);

std::vector<glm::vec4> FieldUniform(const v1::Noise& n, const SeededRandom& random,
                                    const Moment& moment, double cells_per_step) {
  const glm::vec3 offset =
      moment.DriftingOffset(random[static_cast<int64_t>(n.seed())], cells_per_step);
  return {{n.frequency() * glm::dvec3(n.scale_x(), n.scale_y(), n.scale_z()), n.octaves()},
          {offset, n.persistence()},
          {n.lacunarity(), n.turbulence(), n.ridge(), n.smoothing()},
          {n.range_low(), n.range_high(), n.power(), n.terraces()},
          {n.terrace_smoothness(), n.plains_height(), n.plains_slope(), n.warp()},
          {n.warp_frequency(), 0, 0, 0}};
}

}  // namespace gasworks
