#include <bit>
#include <set>

#include "absl/strings/match.h"
#include "proto/reflection/json.h"
#include "server/planet/presets.h"
#include "server/planet/resolve.h"
#include "server/recipe/color.h"
#include "server/recipe/schema.h"
#include "server/recipe/seeded_random.h"
#include "tests/support/real_gpu.h"

namespace gasworks {
namespace {

using ::testing::HasSubstr;

TEST(Schema, EveryParameterHasHelpAndEveryValueARangeAndADefault) {
  for (const ParameterInfo& info : Must(Describe(*v1::Recipe::descriptor(), ""))) {
    const v1::Param& param = ParamOf(*info.field);
    EXPECT_FALSE(param.help().empty()) << info.path;
    if (info.field->containing_type() == v1::Image::descriptor()) {
      // What is not said about a picture is found from its data.
      EXPECT_EQ(param.default_value(), "") << info.path;
      continue;
    }
    if (info.field->is_repeated()) {
      EXPECT_GT(param.max_items(), 0) << info.path;
    } else if (info.path == "grading.gradient[].position") {
      EXPECT_EQ(param.default_value(), "") << "stops without one are spaced evenly";
    } else if (info.type != "group" && info.type != "text" && info.type != "bytes") {
      EXPECT_FALSE(param.default_value().empty()) << info.path;
    }
    if (info.type == "number" ||
        (info.type == "integer" && !absl::StrContains(info.path, "seed"))) {
      EXPECT_TRUE(param.has_min() && param.has_max()) << info.path;
    }
  }
}

TEST(Resolve, EveryPresetResolvesForManySeedsAndStaysResolved) {
  for (const Preset& preset : AllPresets()) {
    const bool varies = preset.seeder != nullptr || !preset.choose_from.empty();
    for (uint64_t seed = 0; seed < (varies ? 200 : 2); ++seed) {
      v1::Recipe request;
      request.set_preset(preset.name);
      request.set_seed(seed * 0x1234567891234567);
      const v1::Recipe recipe = Must(Resolve(request));
      ASSERT_EQ(Must(Resolve(recipe)).SerializeAsString(), recipe.SerializeAsString())
          << preset.name;
    }
  }
}

TEST(Resolve, RequestBeatsPresetBeatsDefaultAndZeroIsAValue) {
  const v1::Recipe recipe =
      RecipeOf(R"({"preset": "Classic", "gas_giant": {"jets": {"speed": 0}}})");
  EXPECT_EQ(recipe.preset(), "classic@1");
  EXPECT_EQ(recipe.version(), 1);
  EXPECT_EQ(recipe.gas_giant().jets().speed(), 0);
  EXPECT_EQ(recipe.gas_giant().painter(), v1::GasGiant::ADVECTED);
  EXPECT_EQ(recipe.gas_giant().eddies().beta(), 1);
}

TEST(Resolve, EmptiedListStaysEmptyThroughItsFileForm) {
  const v1::Recipe recipe = RecipeOf(R"({"preset": "jupiter", "gas_giant": {"storms": []}})");
  EXPECT_TRUE(RecipeOf(ToJson(recipe)).gas_giant().storms().empty());
  EXPECT_FALSE(recipe.gas_giant().bands().empty());
}

TEST(Resolve, ErrorsNameThePlaceTheValueAndTheWayOut) {
  const auto error = [](const std::function<void(v1::GasGiant&)>& spoil) {
    v1::Recipe recipe;
    spoil(*recipe.mutable_gas_giant());
    return ErrorOf(Resolve(recipe));
  };
  EXPECT_EQ(error([](auto& giant) { giant.add_storms()->set_latitude(120); }),
            "gas_giant.storms[0].latitude is 120; it must be between -90 and 90 degrees");
  EXPECT_THAT(error([](auto& giant) { giant.mutable_jets()->set_speed(NAN); }),
              HasSubstr("jets.speed is nan"));
  EXPECT_THAT(error([](auto& giant) { giant.add_bands()->set_color("rde\n"); }),
              HasSubstr(R"(color is "rde\n")"));
  EXPECT_THAT(error([](auto& giant) { giant.add_bands()->set_south(50); }),
              HasSubstr("above the band's south"));
  EXPECT_THAT(error([](auto& giant) { giant.set_painter(v1::GasGiant::Painter{9}); }),
              HasSubstr("TRACED, ADVECTED"));
  EXPECT_THAT(error([](auto& giant) {
                for (int i = 0; i < 65; ++i) giant.add_storms();
              }),
              HasSubstr("may have 64"));
  v1::Recipe recipe;
  recipe.set_preset("jupitre");
  EXPECT_EQ(ErrorOf(Resolve(recipe)), R"(unknown preset "jupitre"; did you mean "jupiter"?)");
  recipe.set_version(2);
  EXPECT_THAT(ErrorOf(Resolve(recipe)), HasSubstr("upgrade"));
}

TEST(Amend, ChangesOnlyWhatIsNamedAndRestoresWhatIsUnset) {
  const v1::Recipe current =
      RecipeOf(R"({"preset": "classic", "gas_giant": {"jets": {"frequency": 3}}})");
  v1::Recipe changes;
  changes.mutable_gas_giant()->mutable_jets()->set_speed(0);
  changes.mutable_gas_giant()->mutable_clouds()->set_haze(1);
  const v1::GasGiant giant =
      Must(Amend(current, changes,
                 {"gas_giant.jets.speed", "gas_giant.jets.frequency", "gas_giant.storms"}))
          .gas_giant();
  EXPECT_EQ(giant.jets().speed(), 0);
  EXPECT_EQ(giant.jets().frequency(), 15.5);
  EXPECT_EQ(giant.clouds().haze(), 0);
  EXPECT_TRUE(giant.storms().empty());
  changes.mutable_gas_giant()->set_resolution(32);
  EXPECT_THAT(ErrorOf(Amend(current, changes, {"gas_giant.resolution"})),
              HasSubstr("fixed for the life"));
}

TEST(Resolve, RerollingOneLayerLeavesTheOthersAndTheUsersEdits) {
  const auto layers = [](const v1::Recipe& recipe) {
    return std::vector{recipe.solid().SerializeAsString() + absl::StrCat(recipe.seeds().surface()),
                       recipe.cloud_layer().SerializeAsString(),
                       recipe.atmosphere().SerializeAsString(), recipe.rings().SerializeAsString()};
  };
  v1::Recipe before =
      RecipeOf(R"({"preset": "random", "seeds": {"clouds": 1, "atmosphere": 1, "rings": 1}})");
  for (int seed = 1; !before.has_solid(); ++seed) {
    before =
        RecipeOf(R"({"preset": "random", "seeds": {"clouds": 1, "atmosphere": 1, "rings": 1}})",
                 {absl::StrCat("seed=", seed)});
  }
  before.mutable_atmosphere()->set_kr(0.04);
  for (int layer = v1::Recipe::SURFACE; layer <= v1::Recipe::RINGS; ++layer) {
    v1::Recipe request = before;
    request.add_reroll(static_cast<v1::Recipe::Layer>(layer));
    const v1::Recipe after = Must(Resolve(request));
    for (int other = 0; other < 4; ++other)
      EXPECT_EQ(layers(after)[other] != layers(before)[other], other + 1 == layer)
          << layer << other;
    EXPECT_EQ(after.atmosphere().kr(), 0.04);
    EXPECT_EQ(Must(Resolve(after)).SerializeAsString(), after.SerializeAsString());
  }
}

TEST(Resolve, ValuesOfAnotherGeneratorAreRefused) {
  v1::Recipe recipe;
  recipe.set_preset("jupiter");
  recipe.mutable_solid()->set_craters(1);
  EXPECT_THAT(ErrorOf(Resolve(recipe)), HasSubstr("solid is not the generator of jupiter@2"));
  EXPECT_THAT(ErrorOf(Amend(RecipeOf(R"({"warped": {}})"), recipe, {"solid.craters"})),
              HasSubstr("generator is warped"));
}

TEST(Seeding, RandomDrawsEveryKindOfPlanet) {
  std::set<int> kinds;
  for (int seed = 0; seed < 100; ++seed)
    kinds.insert(
        RecipeOf(R"({"preset": "random"})", {absl::StrCat("seed=", seed)}).generator_case());
  EXPECT_EQ(kinds.size(), v1::Recipe::descriptor()->FindOneofByName("generator")->field_count());
}

TEST(Seeding, ConsecutiveSeedsShareNoBandLayout) {
  std::set<std::vector<double>> layouts;
  for (int seed = 1; seed <= 24; ++seed) {
    const v1::Recipe recipe = RecipeOf(R"({"preset": "gas-giant"})", {absl::StrCat("seed=", seed)});
    std::vector<double> edges;
    for (const v1::Band& band : recipe.gas_giant().bands())
      edges.push_back(std::round(band.north() / 5));
    layouts.insert(edges);
  }
  EXPECT_EQ(layouts.size(), 24);
}

TEST(SeededRandom, EveryBitOfTheSeedAndEveryStepOfThePathMatter) {
  std::set<double> rolls = {SeededRandom(0)["a"].Uniform(), SeededRandom(0)["b"].Uniform(),
                            SeededRandom(0)["a"][0].Uniform(), SeededRandom(0)["a"]["b"].Uniform(),
                            SeededRandom(0)["ab"].Uniform()};
  for (int bit = 0; bit < 64; ++bit) rolls.insert(SeededRandom(uint64_t{1} << bit)["a"].Uniform());
  EXPECT_EQ(rolls.size(), 69);
}

TEST(SeededRandom, StartsFromSplitMix64sPublishedValue) {
  EXPECT_EQ(SeededRandom(0).Uniform(),
            std::ldexp(static_cast<double>(0xE220A8397B1DCDAFULL >> 11), -53));
}

TEST(SeededRandom, NormalDrawsHaveTheirMeanAndDeviation) {
  glm::dvec2 moments(0);
  for (int i = 0; i < 20'000; ++i) {
    const double draw = SeededRandom(7)[i].Normal(3, 2) - 3;
    moments += glm::dvec2(draw, draw * draw) / 20'000.0;
  }
  EXPECT_NEAR(moments.x, 0, 0.05);
  EXPECT_NEAR(std::sqrt(moments.y), 2, 0.05);
}

TEST(Color, SurvivesOklabAndTakesShortSpellings) {
  for (const char* hex : {"#000000", "#ffffff", "#c8642a", "#0102fe"}) {
    EXPECT_EQ(ToHex(FromOklab(ToOklab(ToRgb(hex)))), hex);
  }
  EXPECT_NEAR(ToOklab(ToRgb("#ff0000")).x, 0.628, 1e-3);
  EXPECT_EQ(ToHex(ToRgb("F80")), "#ff8800");
  EXPECT_EQ(ToHex(Shifted(ToRgb("#c04020"), 120, 1)), "#20c040");
  EXPECT_EQ(ToHex(Shifted(ToRgb("#c04020"), 0, 0)), "#707070");
  EXPECT_FALSE(ParseColor("#12345"));
}

}  // namespace
}  // namespace gasworks
