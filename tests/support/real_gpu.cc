#include "tests/support/real_gpu.h"

#include <cstdlib>

#include "client/readers/recipe_draft.h"
#include "server/export/plan.h"
#include "server/gpu/cube_face.h"
#include "server/planet/resolve.h"
#include "server/render/frame.h"

namespace gasworks {

const Backend& TestBackend() {
  // Never destroyed: the driver's own exit handlers may already have run by then.
  static const Backend* const kBackend = [] {
    auto* metrics = new Metrics;
    gpu::Gpu::Options options;
    options.prefetch = false;
    options.shader_options.relay_uniforms = std::getenv("GASWORKS_NO_UNIFORM_RELAY") == nullptr;
    if (const char* stage = std::getenv("GASWORKS_SHADER_STAGE"))
      options.shader_options.stage = gpu::StageNamed(stage);
    options.shaders.merge(Must(gpu::ReadShaderFolder(TESTS_FOLDER "/support/shaders")));
    return new Backend{*Must(gpu::Gpu::Start(options, *metrics)).release(), *metrics, {}};
  }();
  return *kBackend;
}

void RunAll(gpu::Commands& commands) { Must(TestGpu().Run(commands, {})); }

std::vector<glm::dvec3> TexelDirections(int side) {
  std::vector<glm::dvec3> directions;
  for (int i = 0; i < gpu::kCubeFaces * side * side; ++i) {
    const glm::dvec2 place = (glm::dvec2(i % side, i / side % side) + 0.5) * (2.0 / side) - 1.0;
    const glm::dmat3 basis = gpu::FaceBasis(i / side / side);
    directions.push_back(glm::normalize(basis * glm::dvec3(place, 1)));
  }
  return directions;
}

std::vector<Texel> ReadCube(const gpu::Texture* cube) {
  const std::vector<glm::dvec3> directions = TexelDirections(cube->Side());
  const size_t channels = gpu::ToGl(cube->Shape().format).cpu_bytes / sizeof(float);
  std::vector<float> values(directions.size() * channels);
  gpu::Commands commands{{gpu::Download{cube, values.data()}}};
  RunAll(commands);
  std::vector<Texel> texels(directions.size(), {{}, glm::dvec4(0)});
  for (size_t i = 0; i < values.size(); ++i) {
    texels[i / channels].direction = directions[i / channels];
    texels[i / channels].value[static_cast<int>(i % channels)] = values[i];
  }
  return texels;
}

void WriteCube(const gpu::Texture* cube, const std::function<double(glm::dvec3)>& field) {
  std::vector<float> values;
  for (const glm::dvec3& p : TexelDirections(cube->Side()))
    values.push_back(static_cast<float>(field(p)));
  gpu::Commands commands{{gpu::UploadOf(cube, values)}};
  RunAll(commands);
}

std::vector<Texel> Probe(const gpu::Shader& shader, int side, const gpu::Uniforms& uniforms) {
  gpu::Storage storage(TestGpu());
  const gpu::Texture* target = storage.Declare(gpu::Cube(gpu::Format::kRgba32F, side));
  gpu::Commands commands{{gpu::Draw{shader, target, uniforms}}};
  RunAll(commands);
  return ReadCube(target);
}

v1::Recipe RecipeOf(const std::string& json, const std::vector<std::string>& edits) {
  RecipeDraft draft;
  Must(draft.Read("test", json));
  for (const std::string& edit : edits) {
    const size_t equals = edit.find('=');
    Must(draft.Set(edit.substr(0, equals), edit.substr(equals + 1), Resolve));
  }
  return Must(Resolve(draft.Recipe()));
}

v1::Recipe StillGiant(const std::vector<std::string>& edits) {
  std::vector<std::string> full;
  full.reserve(edits.size());
  for (const std::string& edit : edits) full.push_back("gas_giant." + edit);
  return RecipeOf(R"({"gas_giant": {
      "resolution": 64, "spin_up": 0, "advected": {"resolution": 64}, "eddies": {"speed": 0},
      "clouds": {"texture": 0, "detail": 0, "shades": 0, "mottling": 0, "chevrons": 0, "haze": 0}}})",
                  full);
}

const glm::dvec3& Map::AtPlace(double latitude, double longitude) const {
  return At(static_cast<int>(std::floor((longitude + 180) / 360 * width)),
            std::min(static_cast<int>((90 - latitude) / 180 * height), height - 1));
}

double Difference(const Map& a, const Map& b) {
  double sum = 0;
  for (size_t i = 0; i < a.pixels.size(); ++i) {
    sum += glm::dot(glm::abs(a.pixels[i] - b.pixels[i]), glm::dvec3(1));
  }
  return sum / 3 / static_cast<double>(a.pixels.size());
}

std::unique_ptr<Simulation> Simulate(const v1::Recipe& recipe) {
  return Must(Simulation::Start(TestBackend(), recipe, {}));
}

void Advance(Simulation& simulation, int64_t steps) {
  const int64_t target = simulation.Step() + steps;
  while (simulation.Step() < target) Must(simulation.AdvanceToward(target, {}));
}

Map Panorama(const Surface& surface, int width) {
  v1::Output output;
  output.set_width(width);
  output.set_format(v1::Output::RGB);
  // The recipe matters here only for layers, which a colour map does not show.
  static const v1::Recipe kAny = StillGiant();
  std::string bytes;
  const Write append = [&](absl::string_view more) {
    absl::StrAppend(&bytes, more);
    return absl::OkStatus();
  };
  const Plan plan = Must(Plan::Make(kAny, Must(Limits().CheckedOutput(output))));
  Must(DrawFrame(TestBackend(), plan, {kAny, surface}, {}, {{append}}));
  Map map{width, width / 2, {}};
  const auto channel = [&](size_t i) { return static_cast<uint8_t>(bytes[i]); };
  for (size_t i = 0; i < bytes.size(); i += 3)
    map.pixels.emplace_back(channel(i), channel(i + 1), channel(i + 2));
  return map;
}

Map Panorama(Simulation& simulation, int width) {
  return Panorama(Must(simulation.CurrentSurface({})), width);
}

Map Panorama(const v1::Recipe& recipe, int width) { return Panorama(*Simulate(recipe), width); }

}  // namespace gasworks
