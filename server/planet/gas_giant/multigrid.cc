#include "server/planet/gas_giant/multigrid.h"

#include <algorithm>
#include <array>
#include <bit>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

namespace gasworks::gas_giant {
namespace {

// By depth. Coarse levels cost little, and it is their errors that linger.
constexpr std::array<int, 4> kSweeps = {2, 3, 6, 10};
constexpr int kScreenedSweeps = 5;

// In turn around a texel, with x and y pointing away from the middle of the face. The grid is
// skewed, and this diagonal is the shorter one, which makes every weight positive.
constexpr std::array<glm::ivec2, 6> kNeighbours = {
    {{1, 0}, {1, 1}, {0, 1}, {-1, 0}, {-1, -1}, {0, -1}}};

// A texel's centre, counted from the middle of a face. One past the edge is on the next face.
glm::dvec3 Centre(glm::ivec2 texel, int side) {
  const glm::dvec2 on_plane = (glm::dvec2(texel) + 0.5) * (2.0 / side);
  const double overhang = std::max({on_plane.x, on_plane.y, 1.0}) - 1;
  return glm::normalize(glm::dvec3(glm::min(on_plane, 1.0), 1 - overhang));
}

double Cotangent(glm::dvec3 apex, glm::dvec3 a, glm::dvec3 b) {
  return glm::dot(a - apex, b - apex) / glm::length(glm::cross(a - apex, b - apex));
}

// Each neighbour's weight over the area of the texel's Voronoi cell.
std::array<double, 6> Weights(glm::ivec2 texel, int side) {
  const bool cube_corner = texel == glm::ivec2(side / 2 - 1);
  const glm::dvec3 centre = Centre(texel, side);
  std::array<double, 6> weights{};
  double area = 0;
  for (int i = 0; i < 6; ++i) {
    // Only three faces meet at a corner, so the outer diagonal is missing there.
    if (cube_corner && i == 1) continue;
    const int next = cube_corner && i == 0 ? 2 : (i + 1) % 6;
    const glm::dvec3 a = Centre(texel + kNeighbours[i], side);
    const glm::dvec3 b = Centre(texel + kNeighbours[next], side);
    const double to_a = Cotangent(b, centre, a) / 2;
    const double to_b = Cotangent(a, centre, b) / 2;
    weights[i] += to_a;
    weights[next] += to_b;
    area += (to_a * glm::dot(a - centre, a - centre) + to_b * glm::dot(b - centre, b - centre)) / 4;
  }
  for (double& weight : weights) weight /= area;
  return weights;
}

}  // namespace

int Multigrid::UsableSide(int side) {
  const int power = static_cast<int>(std::bit_floor(static_cast<unsigned>(std::max(side, 8))));
  return side >= power * 3 / 2 ? power * 3 / 2 : power;
}

Multigrid::Multigrid(int side, gpu::Storage& storage, gpu::Commands& commands) {
  for (; side >= 4; side /= 2) {
    // By symmetry, a quarter of one face holds all the weights.
    const gpu::TextureShape quarter{gpu::Format::kRgba32F, side / 2, side / 2};
    const gpu::TextureShape field = gpu::Cube(gpu::Format::kR32F, side);
    levels_.push_back({storage.Declare(quarter), storage.Declare(quarter), storage.Declare(field),
                       storage.Declare(field), storage.Declare(field)});
    std::vector<glm::vec4> sides;
    std::vector<glm::vec4> diagonals;
    for (int y = 0; y < side / 2; ++y) {
      for (int x = 0; x < side / 2; ++x) {
        const std::array<double, 6> w = Weights({x, y}, side);
        sides.emplace_back(w[0], w[2], w[3], w[5]);
        diagonals.emplace_back(w[1], w[4], 0, 0);
      }
    }
    commands.Add(gpu::UploadOf(levels_.back().side_weights, sides));
    commands.Add(gpu::UploadOf(levels_.back().diagonal_weights, diagonals));
  }
}

const gpu::Texture* Multigrid::Solve(const gpu::Texture* source, double screening, int cycles,
                                     gpu::Commands& commands) {
  screening_ = screening;
  const Level& finest = levels_.front();
  Cycle(0, source, source, true, commands);
  for (int cycle = 1; cycle < cycles; ++cycle) {
    commands.Add(Stencil("gas_giant/flow/multigrid_residual.frag", finest, source, finest.source));
    Cycle(0, source, finest.source, false, commands);
  }
  return finest.solution;
}

void Multigrid::Cycle(size_t depth, const gpu::Texture* source, const gpu::Texture* residual,
                      bool from_zero, gpu::Commands& commands) {
  Level& level = levels_[depth];
  // Once a texel is wider than the screening length, smoothing alone solves the equation.
  const double texel = 2.0 / level.solution->Side();
  const bool screened = depth >= 2 && screening_ * texel * texel > 3;
  if (screened || depth + 1 == levels_.size()) {
    commands.Add(gpu::Clear{level.solution});
  } else {
    const Level& coarse = levels_[depth + 1];
    const char* transfer = "gas_giant/flow/multigrid_transfer.frag";
    commands.Add(gpu::Draw{{{transfer}, {{"ADD", 0}}}, coarse.source, {{"other", residual}}, 2});
    Cycle(depth + 1, coarse.source, coarse.source, true, commands);
    commands.Add(gpu::Draw{{{transfer}, {{"ADD", from_zero ? 0 : 1}}},
                           level.spare,
                           {{"other", coarse.solution}, {"own", level.solution}},
                           3});
    std::swap(level.solution, level.spare);
  }
  const int sweeps = screened ? kScreenedSweeps : kSweeps[std::min(depth, kSweeps.size() - 1)];
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    commands.Add(Stencil("gas_giant/flow/multigrid_smooth.frag", level, source, level.spare));
    std::swap(level.solution, level.spare);
  }
}

gpu::Draw Multigrid::Stencil(const char* file, const Level& level, const gpu::Texture* source,
                             const gpu::Texture* target) const {
  return {{{file}},
          target,
          {{"sideWeights", level.side_weights},
           {"diagonalWeights", level.diagonal_weights},
           {"solution", level.solution},
           {"source", source},
           {"screening", screening_}},
          5};
}

}  // namespace gasworks::gas_giant
