#pragma once

#include <functional>
#include <string>
#include <vector>

#include "gasworks/v1/recipe.pb.h"
#include "server/gpu/storage.h"
#include "server/planet/sphere.h"
#include "server/render/simulation.h"
#include "tests/support/testing.h"

namespace gasworks {

// The real device, with the shaders of tests/support/shaders beside the product's.
const Backend& TestBackend();
inline gpu::Gpu& TestGpu() { return TestBackend().gpu; }

void RunAll(gpu::Commands& commands);

// The texels of a float cubemap, each with the direction of its centre.
struct Texel {
  glm::dvec3 direction;
  glm::dvec4 value;
};
std::vector<glm::dvec3> TexelDirections(int side);
std::vector<Texel> ReadCube(const gpu::Texture* cube);
// Fills an R32F cubemap.
void WriteCube(const gpu::Texture* cube, const std::function<double(glm::dvec3)>& field);
// Runs a test shader on a new RGBA32F cubemap.
std::vector<Texel> Probe(const gpu::Shader& shader, int side, const gpu::Uniforms& uniforms = {});

// Resolves JSON with "path=value" edits on top.
v1::Recipe RecipeOf(const std::string& json, const std::vector<std::string>& edits = {});

// A small planet with no wind, storms, cloud texture or haze, but for the edits, whose paths are
// below gas_giant.
v1::Recipe StillGiant(const std::vector<std::string>& edits = {});

// sRGB, from 0 to 255.
struct Map {
  int width = 0;
  int height = 0;
  std::vector<glm::dvec3> pixels;

  const glm::dvec3& At(int x, int y) const { return pixels[y * width + (x + width) % width]; }
  // In degrees, on an equirectangular map.
  const glm::dvec3& AtPlace(double latitude, double longitude) const;
};

// The mean over pixels and channels.
double Difference(const Map& a, const Map& b);

std::unique_ptr<Simulation> Simulate(const v1::Recipe& recipe);
void Advance(Simulation& simulation, int64_t steps);
Map Panorama(const Surface& surface, int width);
Map Panorama(Simulation& simulation, int width);
Map Panorama(const v1::Recipe& recipe, int width);

}  // namespace gasworks
