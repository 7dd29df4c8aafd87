#include "server/planet/solid/geology/layout.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "server/planet/sphere.h"
#include "server/recipe/seeds.h"
#include "shaders/solid/geology/limits.h"

namespace gasworks::solid {
namespace {

// Each is a place on the unit sphere, and one number.
using Places = std::vector<glm::vec4>;

// Uniform over the belt in which the sine of the latitude is at most `reach`.
glm::vec3 RandomPlace(const SeededRandom& random, double reach = 1) {
  return Direction(std::asin(random["north"].Uniform(-reach, reach)),
                   random["east"].Uniform(-kPi, kPi));
}

// Mitchell's best candidate: the more candidates, the more evenly places spread.
glm::vec3 PlaceApart(const SeededRandom& random, const Places& others, int candidates,
                     double reach = 1) {
  glm::vec3 best(0);
  float widest = -1;
  for (int i = 0; i < candidates; ++i) {
    const glm::vec3 place = RandomPlace(random[i], reach);
    float gap = 2;
    for (const glm::vec4& other : others)
      gap = std::min(gap, glm::distance(place, glm::vec3(other)));
    if (gap > widest) {
      widest = gap;
      best = place;
    }
  }
  return best;
}

void AddList(const std::string& name, Places places, int room, gpu::Uniforms& uniforms) {
  uniforms[name + "Count"] = static_cast<int>(places.size());
  places.resize(room, glm::vec4(0));
  uniforms[name + "s"] = std::move(places);
}

void AddPlates(const v1::World& world, const SeededRandom& random, gpu::Uniforms& uniforms) {
  constexpr double kContinentReach = 0.85;
  const int continents = static_cast<int>(world.continents());
  const int count = std::clamp(continents * 5 / 2, continents + 4, kMostPlates);
  Places plates;
  Places spins;
  for (int i = 0; i < count; ++i) {
    const SeededRandom one = random[i];
    const bool continental = i < continents;
    plates.emplace_back(
        PlaceApart(one["place"], plates, continental ? 3 : 8, continental ? kContinentReach : 1),
        continental);
    // Continents are lighter than any sea floor, and so ride over it.
    spins.emplace_back(RandomPlace(one["axis"]) * static_cast<float>(one["speed"].Uniform(0.5, 1)),
                       one["buoyancy"].Uniform() + (continental ? 1 : 0));
  }
  AddList("plate", plates, kMostPlates, uniforms);
  spins.resize(kMostPlates, glm::vec4(0));
  uniforms["plateSpins"] = spins;
}

// From the largest, which is the oldest, down. Most crowd on one side, as on the Moon.
Places Basins(const v1::World& world, const SeededRandom& random) {
  constexpr double kLargest = 0.36;  // Radians.
  const glm::vec3 near_side = RandomPlace(random["side"], 0.4);
  Places basins;
  for (int i = 0; i < static_cast<int>(world.basins()); ++i) {
    const glm::vec3 place = PlaceApart(random[i]["place"], basins, 2, 0.85);
    basins.emplace_back(
        random[i]["near"].Chance(0.6) ? glm::normalize(0.7F * place + near_side) : place,
        kLargest * random[i]["radius"].Uniform(0.8, 1) / std::sqrt(i + 1));
  }
  return basins;
}

// Half of them stand in one province, around the largest. No two overlap.
Places Shields(const v1::World& world, const SeededRandom& random) {
  constexpr double kLargest = 0.085;  // Radians.
  Places shields;
  for (int i = 0; i < static_cast<int>(world.volcanoes()); ++i) {
    glm::vec3 place = PlaceApart(random[i]["place"], shields, 4, i == 0 ? 0.4 : 0.85);
    if (i % 2 == 1) {
      const glm::vec3 first(shields[0]);
      place = glm::normalize(first + static_cast<float>(random[i]["far"].Uniform(0.3, 0.6)) *
                                         glm::normalize(glm::cross(first, place)));
    }
    shields.emplace_back(place, kLargest * random[i]["radius"].Uniform(0.7, 1) / std::cbrt(i + 1));
  }
  return shields;
}

// The youngest large craters. Wind, water and lava soon wipe their rays away.
Places RayCraters(const v1::Solid& solid, const SeededRandom& random, const Places& shields) {
  const v1::World& world = solid.world();
  const double kept = (1 - world.erosion()) * std::pow(1 - world.dust(), 2) *
                      (1 - world.eruptions()) * std::sqrt(solid.craters());
  Places taken = shields;
  for (int i = 0; i < static_cast<int>(kMostLandmarks * kept); ++i) {
    taken.emplace_back(PlaceApart(random[i]["place"], taken, 2, 0.9),
                       0.03 * random[i]["radius"].Uniform(0.8, 1) / std::pow(i + 1, 0.4));
  }
  return {taken.begin() + std::ssize(shields), taken.end()};
}

}  // namespace

gpu::Uniforms LayoutUniforms(const v1::Recipe& recipe) {
  const SeededRandom random = SurfaceRandom(recipe);
  const v1::World& world = recipe.solid().world();
  gpu::Uniforms uniforms;
  AddPlates(world, random["plates"], uniforms);
  AddList("basin", Basins(world, random["basins"]), kMostLandmarks, uniforms);
  const Places shields = Shields(world, random["shields"]);
  AddList("shield", shields, kMostLandmarks, uniforms);
  AddList("rayCrater", RayCraters(recipe.solid(), random["rays"], shields), kMostLandmarks,
          uniforms);
  return uniforms;
}

}  // namespace gasworks::solid
