// The WEATHER model of the cloud layer: air is traced back through belts and travelling storms.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "server/planet/clouds/cloud_layer.h"
#include "server/planet/sphere.h"
#include "server/recipe/color.h"
#include "server/recipe/seeds.h"
#include "shaders/clouds/weather/constants.h"

namespace gasworks {
namespace {

// A kind of vortex that is born, drifts and dies. Angles are in degrees, and times in hours.
struct VortexKind {
  const char* name;
  int count;  // In each hemisphere.
  glm::dvec2 latitudes;
  glm::dvec2 radii;
  glm::dvec2 drift;  // East and toward the pole, in an hour.
  double lifetime;
  double spin;  // Positive for a low.
};

constexpr VortexKind kPressureKinds[] = {
    {"lows", 8, {36, 56}, {8, 14}, {0.4, 0.08}, 170, 1},
    {"polar lows", 4, {60, 80}, {6, 10}, {0.25, 0.02}, 130, 0.7},
    {"highs", 6, {24, 40}, {13, 19}, {0.22, 0}, 260, -0.45},
};
static_assert(std::accumulate(std::begin(kPressureKinds), std::end(kPressureKinds), 0,
                              [](int sum, const VortexKind& kind) {
                                return sum + 2 * kind.count;
                              }) == kPressureSystems);
constexpr VortexKind kHurricane = {"hurricanes",  kHurricanes, {9, 16}, {2.6, 4},
                                   {-0.14, 0.05}, 240,         1};

double HoursPerStep(const v1::CloudLayer& layer) {
  constexpr double kNaturalSpeed = 0.003;
  return layer.speed() / kNaturalSpeed;
}

// Appends its centre and radius, then its spin, which rises from 0 at birth and falls back.
void AddVortex(const VortexKind& kind, const SeededRandom& random, int slot, int hemisphere,
               double hours, std::vector<glm::vec4>& vortices) {
  const SeededRandom own = random[kind.name][hemisphere][slot];
  const double lives = hours / kind.lifetime + own["phase"].Uniform();
  const SeededRandom one = own[static_cast<int64_t>(std::floor(lives))];
  const double life = lives - std::floor(lives);
  const glm::dvec2 moved = kind.drift * life * kind.lifetime;
  const double latitude = one["north"].Uniform(kind.latitudes.x, kind.latitudes.y) + moved.y;
  const double longitude =
      360 * (slot + 0.7 * one["east"].Uniform()) / kind.count + moved.x - 180 * hemisphere / 7.0;
  vortices.emplace_back(Direction(glm::radians(hemisphere * latitude), glm::radians(longitude)),
                        glm::radians(one["radius"].Uniform(kind.radii.x, kind.radii.y)));
  vortices.emplace_back(kind.spin * one["spin"].Uniform(0.6, 1.2) * std::sin(kPi * life), 0, 0, 0);
}

std::vector<glm::vec4> PressureSystems(const SeededRandom& random, double hours) {
  std::vector<glm::vec4> systems;
  for (const VortexKind& kind : kPressureKinds) {
    for (int i = 0; i < 2 * kind.count; ++i)
      AddVortex(kind, random, i / 2, i % 2 * 2 - 1, hours, systems);
  }
  return systems;
}

std::vector<glm::vec4> Hurricanes(const SeededRandom& random, double hours) {
  std::vector<glm::vec4> storms;
  for (int i = 0; i < kHurricanes; ++i)
    AddVortex(kHurricane, random, i, i % 2 * 2 - 1, hours, storms);
  return storms;
}

// Two patterns of detail ride on the wind, half a life apart. Each fades before it is stretched too
// far, and comes back new. In a loop a whole number of lives fit, and the patterns repeat.
gpu::Uniforms DetailUniforms(const SeededRandom& random, const Moment& moment, double rate) {
  constexpr double kLifeHours = 20;
  double lives = moment.step * rate / kLifeHours;
  double life_hours = kLifeHours;
  double repeat = 0;
  if (moment.loop.steps > 0 && rate > 0) {
    const double hours = static_cast<double>(moment.loop.steps) * rate;
    repeat = std::max(std::round(hours / kLifeHours), 1.0);
    life_hours = hours / repeat;
    lives = repeat * moment.Laps();
  }
  std::vector<glm::vec4> patterns;
  glm::vec2 ages(0);
  for (const int i : {0, 1}) {
    const double own = lives + 0.5 * i + 0.25;
    const double born = std::floor(own);
    const double name = repeat > 0 ? born - repeat * std::floor(born / repeat) : born;
    patterns.emplace_back(random[i][static_cast<int64_t>(name)].NoiseOffset(),
                          std::sin(kPi * (own - born)));
    ages[i] = static_cast<float>((own - born - 0.5) * life_hours);
  }
  return {{"cloudPatterns", patterns}, {"cloudAges", ages}};
}

// The coarse maps of the weather at one moment. Winds are a function of time, so any moment costs
// the same.
struct WeatherMaps {
  gpu::Uniforms operator()(gpu::Storage& storage, gpu::Commands& commands) const {
    constexpr int kWindSide = 64;
    constexpr int kMapSide = 256;
    const auto pass = [&](const char* file) {
      gpu::Shader shader{{file},
                         layer.shader.defines,
                         {"clouds/weather/clouds.glsl", "clouds/weather/trace.frag"}};
      gpu::AddAll(shader.defines, {{"GROUND", ground.has_value()}});
      return shader;
    };
    const gpu::Texture* winds =
        storage.Declare(gpu::Cube(gpu::Format::kRgba16F, kWindSide, kWindIntervals));
    for (int interval = 0; interval < kWindIntervals; ++interval) {
      const double ago = (interval + 0.5) * kWindIntervalHours;
      commands.Add(gpu::Draw{
          pass("clouds/weather/wind.frag"), storage.DeclarePart(winds, interval),
          gpu::Merged({{"systems", PressureSystems(random, hours - ago)}, {"hoursAgo", ago}},
                      layer.uniforms),
          kPressureSystems});
    }
    gpu::Uniforms inputs =
        gpu::Merged({{"winds", winds}, {"hurricanes", Hurricanes(random, hours)}}, layer.uniforms);
    if (ground)
      gpu::AddAll(inputs, {{"groundHeights", ground->heights}, {"groundClimate", ground->climate}});
    const gpu::Texture* first = storage.Declare(gpu::Cube(gpu::Format::kRgba32F, kMapSide));
    const gpu::Texture* second = storage.Declare(gpu::Cube(gpu::Format::kRgba32F, kMapSide));
    const gpu::Texture* kinds = storage.Declare(gpu::Cube(gpu::Format::kRgba16F, kMapSide));
    commands.Add(gpu::Draw{pass("clouds/weather/trace.frag"), first, inputs, 60, {second, kinds}});
    gpu::Uniforms maps = {
        {"firstCloudOrigins", first}, {"secondCloudOrigins", second}, {"cloudKinds", kinds}};
    if (!step_motion) return maps;
    const gpu::Texture* flow = storage.Declare(gpu::Cube(gpu::Format::kRgba16F, kWindSide));
    commands.Add(gpu::Draw{pass("clouds/weather/flow.frag"), flow,
                           gpu::Merged({{"stepMotion", *step_motion}}, inputs)});
    return gpu::Merged(std::move(maps), {{"lastStep", flow}});
  }

  Layer layer;
  SeededRandom random;
  double hours;
  std::optional<GroundMaps> ground;
  std::optional<glm::vec2> step_motion;  // See flow.frag. Unset if the surface has its own wind.
};

class WeatherCloudModel : public CloudModel {
  void AddTo(Layer& layer, const v1::Recipe& recipe, const Moment& moment,
             const Surface& below) const override {
    const v1::WeatherSystems& weather = recipe.cloud_layer().weather();
    const SeededRandom random = CloudRandom(recipe)["weather"];
    const double rate = HoursPerStep(recipe.cloud_layer());
    gpu::Append(layer.shader, {{"clouds/weather/clouds.glsl"}, {{"VEIL", weather.veil() > 0}}});
    gpu::AddAll(layer.uniforms, DetailUniforms(random["detail"], moment, rate));
    gpu::AddAll(layer.uniforms, {{"cloudiness", weather.cloudiness()},
                                 {"storminess", weather.storms()},
                                 {"convection", weather.convection()},
                                 {"veil", glm::vec4(ToRgb(weather.veil_color()), weather.veil())}});
    // Storms live longer than most loops, so in a loop they stand still while cloud flows through.
    const double step =
        moment.loop.steps > 0 ? static_cast<double>(moment.loop.start) : moment.step;
    WeatherMaps maps{layer, random, rate * step, below.ground};
    if (below.last_step == nullptr)
      maps.step_motion = glm::vec2(rate, glm::radians(recipe.cloud_layer().wind()));
    layer.inputs.push_back({"weather", std::move(maps)});
  }

  double DegreesPerStep(const v1::CloudLayer& layer) const override {
    constexpr double kLeast = 0.01;  // A flow map divides by this.
    return std::max(glm::degrees(kFastestWind) * HoursPerStep(layer) + std::abs(layer.wind()),
                    kLeast);
  }

  bool Billows() const override { return true; }
};

}  // namespace

const CloudModel& WeatherClouds() {
  static const WeatherCloudModel kModel;
  return kModel;
}

}  // namespace gasworks
