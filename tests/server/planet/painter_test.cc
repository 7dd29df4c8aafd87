#include "absl/strings/escaping.h"
#include "absl/strings/str_format.h"
#include "server/encoding/encoder.h"
#include "server/gpu/cube_face.h"
#include "server/planet/gas_giant/units.h"
#include "tests/support/real_gpu.h"

namespace gasworks::gas_giant {
namespace {

v1::Recipe Small(const std::string& preset, int side = 64) {
  return RecipeOf("{}",
                  {"preset=" + preset, absl::StrCat("gas_giant.resolution=", side),
                   absl::StrCat("gas_giant.advected.resolution=", side), "gas_giant.spin_up=48"});
}

// The edit that makes the clouds' source a smooth pattern, different at every longitude.
std::string PatternedSource() {
  std::vector<uint8_t> pixels;
  for (int i = 0; i < 128 * 64; ++i) {
    const int row = i / 128;
    const glm::dvec3 p =
        Direction(kPi * (0.5 - (row + 0.5) / 64), 2 * kPi * ((i % 128 + 0.5) / 128 - 0.5));
    for (const double value : {p.x, std::sin(3 * p.z), p.y, 1.27})
      pixels.push_back(static_cast<uint8_t>(128 + 100 * value));
  }
  std::string png;
  const Write keep = [&](absl::string_view bytes) {
    png = std::string(bytes);
    return absl::OkStatus();
  };
  Must(MakePngEncoder({128, 64}, "", keep)->Encode(pixels));
  return absl::StrFormat(R"(clouds.source=[{"data": "%s"}])", absl::Base64Escape(png));
}

// The edit that makes the whole atmosphere turn once in so many steps.
std::string SolidRotation(int steps) {
  std::string edit = "jets.profile=[";
  const double equator = 2 * kPi / Intervals(1.0 * steps) / RadiansPerInterval(1);
  for (int latitude = -90; latitude <= 90; ++latitude) {
    absl::StrAppendFormat(&edit, R"({"latitude": %d, "speed": %f},)", latitude,
                          equator * std::cos(glm::radians(1.0 * latitude)));
  }
  return edit + "]";
}

Map Shifted(const Map& map, int east) {
  Map shifted = map;
  for (int i = 0; i < map.width * map.height; ++i)
    shifted.pixels[i] = map.At(i % map.width - east, i / map.width);
  return shifted;
}

TEST(AdvectedPainter, SolidRotationCarriesAPatternEastAndReturnsItAfterOneTurn) {
  v1::Recipe recipe = StillGiant(
      {"painter=advected", "advected.resolution=96", PatternedSource(), SolidRotation(128)});
  recipe.mutable_gas_giant()->mutable_clouds()->set_memory(1e9);  // No tinting at all.
  const auto simulation = Simulate(recipe);
  const Map start = Panorama(*simulation, 256);
  Advance(*simulation, 32);
  const Map quarter = Panorama(*simulation, 256);
  EXPECT_GT(Difference(quarter, start), 30);
  EXPECT_LT(Difference(quarter, Shifted(start, 64)), 1);
  Advance(*simulation, 96);
  EXPECT_LT(Difference(Panorama(*simulation, 256), start), 2);
}

TEST(Painters, AgreeOnASmoothFlow) {
  const auto paint = [](const char* painter, int speed) {
    return Panorama(
        StillGiant({painter, "advected.resolution=128", "resolution=128", "spin_up=144",
                    PatternedSource(), absl::StrCat("jets.speed=", speed), "jets.frequency=3",
                    "eddies.speed=60", "eddies.size=25", "clouds.memory=25", "clouds.delay=0"}),
        1024);
  };
  const Map traced = paint("painter=traced", 250);
  EXPECT_LT(Difference(traced, paint("painter=advected", 250)), 1.2);
  EXPECT_GT(Difference(traced, paint("painter=advected", 0)), 8);
}

double Roughness(const Map& map) { return Difference(map, Shifted(map, 1)); }

TEST(AdvectedPainter, SharpeningKeepsDetailWithoutOvershooting) {
  const auto paint = [](const char* sharpen) {
    return Panorama(
        StillGiant({"painter=advected", "spin_up=150", sharpen, "jets.speed=60", "jets.frequency=6",
                    "eddies.speed=60", "eddies.size=15", "jets.east_color=#c0c0c0",
                    "jets.west_color=#404040", "jets.between_color=#808080"}),
        256);
  };
  const Map sharp = paint("advected.sharpen=1");
  EXPECT_GT(Roughness(sharp), 1.2 * Roughness(paint("advected.sharpen=0")));
  for (const glm::dvec3& pixel : sharp.pixels) ASSERT_NEAR(pixel.r, 0x80, 0x41);
}

// The spread of the rows' mean brightness.
double BandContrast(const Map& map) {
  glm::dvec2 moments(0);
  for (int y = 0; y < map.height; ++y) {
    double mean = 0;
    for (int x = 0; x < map.width; ++x) mean += map.At(x, y).g / map.width;
    moments += glm::dvec2(mean, mean * mean) / (1.0 * map.height);
  }
  return std::sqrt(moments.y - moments.x * moments.x);
}

class EveryPainter : public ::testing::TestWithParam<const char*> {};

TEST_P(EveryPainter, BandsKeepTheirContrastAfterFiveThousandSteps) {
  const auto simulation = Simulate(Small(GetParam(), 48));
  Advance(*simulation, 200);
  const double young = BandContrast(Panorama(*simulation, 128));
  Advance(*simulation, 4800);
  EXPECT_GT(young, 15);
  EXPECT_NEAR(BandContrast(Panorama(*simulation, 128)) / young, 1, 0.1);
}

TEST_P(EveryPainter, HundredStepsEqualTenTimesTenWhoeverLooksBetween) {
  const auto at_once = Simulate(Small(GetParam()));
  Advance(*at_once, 100);
  const auto in_tens = Simulate(Small(GetParam()));
  Map before;
  for (int i = 0; i < 10; ++i) {
    before = Panorama(*in_tens, 256);
    Advance(*in_tens, 10);
  }
  const Map wanted = Panorama(*at_once, 256);
  EXPECT_TRUE(Panorama(*in_tens, 256).pixels == wanted.pixels);
  EXPECT_FALSE(before.pixels == wanted.pixels);
}

TEST_P(EveryPainter, StepsReadNothingBackAndSeldomWaitForTheDevice) {
  const auto simulation = Simulate(Small(GetParam(), 32));
  const Metrics& metrics = TestBackend().metrics;
  const double stalls = metrics.gpu_stalls.Value();
  const double bytes = metrics.gpu_downloaded_bytes.Value();
  for (int step = 0; step < 120; ++step) Advance(*simulation, 1);
  EXPECT_LT(metrics.gpu_stalls.Value() - stalls, 10);
  EXPECT_EQ(metrics.gpu_downloaded_bytes.Value(), bytes);
  Panorama(*simulation, 64);
  EXPECT_EQ(metrics.gpu_downloaded_bytes.Value() - bytes, 64 * 32 * 4);
}

TEST_P(EveryPainter, CancelledWorkIsFinishedLaterAndChangesNothing) {
  const auto simulation = Simulate(Small(GetParam()));
  std::stop_source stop;
  stop.request_stop();
  Advance(*simulation, 5);
  simulation->Update(Small(GetParam()), {.stop = stop.get_token()});
  EXPECT_TRUE(absl::IsCancelled(simulation->CurrentSurface({.stop = stop.get_token()}).status()));
  Advance(*simulation, 25);
  v1::Recipe direct = Small(GetParam());
  direct.set_steps(30);
  EXPECT_TRUE(Panorama(*simulation, 256).pixels == Panorama(direct, 256).pixels);
}

TEST_P(EveryPainter, UpdateChangesTheNextFrameWithoutRestartingTheFlow) {
  v1::Recipe recipe = Small(GetParam());
  const auto untouched = Simulate(recipe);
  const auto updated = Simulate(recipe);
  const Map start = Panorama(*updated, 256);
  Advance(*untouched, 301);
  Advance(*updated, 300);
  recipe.mutable_gas_giant()->mutable_jets()->set_speed(recipe.gas_giant().jets().speed() + 20);
  updated->Update(recipe, {});
  Advance(*updated, 1);
  const Map now = Panorama(*updated, 256);
  const double change = Difference(now, Panorama(*untouched, 256));
  EXPECT_GT(change, 0.01);
  EXPECT_LT(change, Difference(now, start) / 3);
}

TEST_P(EveryPainter, NoStepAcrossTheDateLineOrAnyCubeEdge) {
  const Map map = Panorama(Small(GetParam(), 128), 2048);
  const auto color = [&](glm::dvec3 p) {
    return map.AtPlace(glm::degrees(LatitudeOf(p)), glm::degrees(LongitudeOf(p)));
  };
  // Mean steps across a face's lines of constant s or t; at 1 the line is an edge.
  const auto step_across = [&](int face, int axis, double line) {
    double sum = 0;
    for (int i = -200; i <= 200; ++i) {
      glm::vec3 inner(i / 210.0, i / 210.0, 1);
      glm::vec3 outer = inner;
      inner[axis] = static_cast<float>(line - 0.006);
      outer[axis] = static_cast<float>(line + 0.006);
      sum +=
          glm::distance(color(gpu::FaceBasis(face) * inner), color(gpu::FaceBasis(face) * outer));
    }
    return sum / 401;
  };
  for (int face = 0; face < 6; ++face) {
    for (const auto& [axis, side] : {std::pair(0, -1), {0, 1}, {1, -1}, {1, 1}}) {
      const double usual =
          (step_across(face, axis, 0.97 * side) + step_across(face, axis, 1.03 * side)) / 2;
      EXPECT_LT(step_across(face, axis, side), 1.5 * usual + 0.3)
          << face << " " << axis << " " << side;
    }
  }
  glm::dvec2 steps(0);
  for (int y = 0; y < map.height; ++y) {
    steps += glm::dvec2(glm::distance(map.At(0, y), map.At(-1, y)),
                        glm::distance(map.At(0, y), map.At(1, y)));
  }
  EXPECT_LT(steps.x, 1.3 * steps.y);
}

INSTANTIATE_TEST_SUITE_P(Presets, EveryPainter,
                         ::testing::Values("classic", "jupiter@1", "jupiter@2"));

// Those that trace the gas back: TRACED and LAYERED.
class TracingPainter : public EveryPainter {};
INSTANTIATE_TEST_SUITE_P(Presets, TracingPainter, ::testing::Values("jupiter@1", "jupiter@2"));

TEST_P(TracingPainter, NoStepOfPlaybackStandsOutWhenAnIntervalIsRetired) {
  const auto simulation = Simulate(Small(GetParam(), 128));
  Map before = Panorama(*simulation, 1024);
  std::vector<double> changes;
  for (int step = 0; step < kIntervalSteps + 2; ++step) {
    Advance(*simulation, 1);
    const Map now = Panorama(*simulation, 1024);
    changes.push_back(Difference(now, before));
    before = now;
  }
  EXPECT_GT(std::ranges::min(changes), 0.1);
  EXPECT_LT(std::ranges::max(changes), 1.2 * std::ranges::min(changes));
}

TEST_P(TracingPainter, PrepassAndQuickPicturesAreCloseToTheWholeBacktrace) {
  const auto simulation = Simulate(Small(GetParam(), 256));
  const Map earlier = Panorama(*simulation, 2048);
  Advance(*simulation, 7);
  Surface whole = Must(simulation->CurrentSurface({}));
  ASSERT_TRUE(std::exchange(whole.prepass, std::nullopt));
  const Map wanted = Panorama(whole, 2048);
  EXPECT_GT(Difference(earlier, wanted), 3);
  for (const bool quick : {false, true}) {
    const double error =
        Difference(Panorama(Must(simulation->CurrentSurface({}, {.quick = quick})), 2048), wanted);
    EXPECT_GT(error, 0);
    // A quick picture adds the error of its coarse newest interval to that of the prepass, and
    // the sharp fronts of the layered painter's ribbons show it most: 1.11.
    EXPECT_LT(error, quick ? 1.15 : 1);
  }
}

TEST_P(TracingPainter, IntervalThatHasBarelyBegunChangesNothing) {
  const auto simulation = Simulate(Small(GetParam()));
  Advance(*simulation, 60);
  const Map whole = Panorama(*simulation, 256);
  Advance(*simulation, 1);
  EXPECT_LT(Difference(Panorama(Must(simulation->CurrentSurface({}, {1 - 7e-15})), 256), whole),
            0.2);
}

TEST(TracedPainter, OnlyAnEditOfTheWindDrawsItAgain) {
  const auto draws_for = [simulation = Simulate(StillGiant())](const char* edit) {
    Must(simulation->CurrentSurface({}));
    const double before = TestBackend().metrics.gpu_draws.Value();
    simulation->Update(StillGiant({edit}), {});
    Must(simulation->CurrentSurface({}));
    return TestBackend().metrics.gpu_draws.Value() - before;
  };
  EXPECT_EQ(draws_for("jets.east_color=#102030"), 0);
  EXPECT_EQ(draws_for("clouds.haze=1"), 0);
  EXPECT_GT(draws_for("jets.speed=13"), 0);
}

TEST(TracedPainter, ColourEditShowsAtOnceAndCanBeUndone) {
  const auto recipe = [](const char* color) {
    return StillGiant(
        {absl::StrFormat(R"(bands=[{"south": -20, "north": 20, "color": "%s"}])", color)});
  };
  const auto simulation = Simulate(recipe("#204080"));
  simulation->Update(recipe("#c06030"), {});
  EXPECT_EQ(Panorama(*simulation, 128).AtPlace(0, 0), glm::dvec3(0xc0, 0x60, 0x30));
  simulation->Update(recipe("#204080"), {});
  EXPECT_EQ(Panorama(*simulation, 128).AtPlace(0, 0), glm::dvec3(0x20, 0x40, 0x80));
}

TEST(TracedPainter, OutflowCarriesAStormsColourIntoTheJet) {
  const auto downstream = [](const char* outflow) {
    return Panorama(
               StillGiant(
                   {R"(bands=[{"south": -60, "north": 60, "speed": -50, "color": "#808080"}])",
                    R"(storms=[{"latitude": -20, "radius": 8, "drift": 0, "ring": 0, "color": "#ff0000"}])",
                    outflow}),
               256)
        .AtPlace(-20, -21);
  };
  EXPECT_NEAR(downstream("storms[0].outflow=0").r, downstream("storms[0].outflow=0").g, 1);
  EXPECT_GT(downstream("storms[0].outflow=1").r, downstream("storms[0].outflow=1").g + 30);
}

}  // namespace
}  // namespace gasworks::gas_giant
