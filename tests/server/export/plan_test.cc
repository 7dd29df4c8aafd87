// The tables, and what they make of a request, with no GPU.

#include "server/export/plan.h"

#include <google/protobuf/util/json_util.h>
#include <google/protobuf/util/message_differencer.h>

#include "server/encoding/compressions.h"
#include "server/encoding/formats.h"
#include "server/export/catalog.h"
#include "server/export/engines.h"
#include "server/export/maps.h"
#include "server/export/output.h"
#include "server/planet/presets.h"
#include "server/planet/resolve.h"
#include "tests/support/testing.h"

namespace gasworks {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using v1::Output;

v1::Recipe ResolvedPreset(const std::string& name) {
  v1::Recipe recipe;
  recipe.set_preset(name);
  return Must(Resolve(recipe));
}

absl::StatusOr<Plan> PlanFor(const std::string& preset, const std::string& output_json) {
  Output request;
  EXPECT_TRUE(google::protobuf::util::JsonStringToMessage(output_json, &request).ok());
  const absl::StatusOr<Output> output = ResolveOutput(request);
  if (!output.ok()) return output.status();
  return Plan::Make(ResolvedPreset(preset), *output);
}

TEST(ExportTables, HaveOneRowForEachValueOfTheirEnums) {
  // Less the unspecified value, and NONE and AUTO.
  EXPECT_EQ(std::ssize(AllFormats()), Output::Format_descriptor()->value_count() - 1);
  EXPECT_EQ(std::ssize(AllMaps()), Output::Map_descriptor()->value_count() - 1);
  EXPECT_EQ(std::ssize(AllEngines()), Output::Engine_descriptor()->value_count() - 1);
  EXPECT_EQ(std::ssize(AllCompressions()), Output::Compression_descriptor()->value_count() - 3);
  // Two rows of one value would both find the first.
  for (const FormatInfo& row : AllFormats()) EXPECT_EQ(&InfoOf(row.format), &row);
  for (const MapInfo& row : AllMaps()) EXPECT_EQ(&InfoOf(row.map), &row);
  for (const EngineInfo& row : AllEngines()) EXPECT_EQ(&InfoOf(row.engine), &row);
  for (const CompressionInfo& row : AllCompressions()) EXPECT_EQ(&InfoOf(row.compression), &row);
}

TEST(Catalog, ListsEveryGeneratorOfTheSchemaWithAPresetThatUsesIt) {
  const v1::Catalog catalog = MakeCatalog();
  const auto* schema = v1::Recipe::descriptor();
  EXPECT_EQ(catalog.generators_size(), schema->FindOneofByName("generator")->field_count());
  for (const v1::Catalog::Generator& generator : catalog.generators()) {
    EXPECT_EQ(ResolvedPreset(generator.default_preset()).generator_case(),
              schema->FindFieldByName(generator.name())->number());
    EXPECT_NE(generator.summary(), "");
  }
}

TEST(Catalog, ListsExactlyTheMapsThatAPlanetCanBeAskedFor) {
  for (const Preset& preset : AllPresets()) {
    const v1::Recipe recipe = ResolvedPreset(preset.PinnedName());
    const v1::Catalog catalog = MakeCatalog(recipe);
    for (const MapInfo& map : AllMaps()) {
      Output request;
      request.add_maps(map.map);
      EXPECT_EQ(Plan::Make(recipe, Must(ResolveOutput(request))).ok(),
                std::ranges::count(catalog.planet_maps(), map.map) == 1)
          << preset.name << " " << map.Name();
    }
  }
}

TEST(ResolveOutput, ChangesNothingTheSecondTime) {
  int resolved = 0;
  for (const EngineInfo& engine : AllEngines()) {
    for (const Loader& loader : engine.loaders) {
      for (const auto projection : {Output::EQUIRECT, Output::CUBEMAP, Output::GLOBE}) {
        Output request;
        request.set_engine(engine.engine);
        request.set_format(loader.format);
        request.set_projection(projection);
        const absl::StatusOr<Output> once = ResolveOutput(request);
        if (!once.ok()) continue;
        ++resolved;
        EXPECT_TRUE(
            google::protobuf::util::MessageDifferencer::Equals(*once, Must(ResolveOutput(*once))))
            << once->ShortDebugString();
      }
    }
  }
  EXPECT_GT(resolved, 100);
}

TEST(ResolveOutput, PrefersTheRequestToItsEngine) {
  EXPECT_TRUE(Must(PlanFor("rocky@1", R"({"engine": "KSP"})")).output.mirror());
  EXPECT_FALSE(Must(PlanFor("rocky@1", R"({"engine": "KSP", "mirror": false})")).output.mirror());
}

TEST(ResolveOutput, RefusesAnEnumValueThatNoTableHas) {
  EXPECT_THAT(ErrorOf(PlanFor("rocky@1", R"({"format": 99})")), HasSubstr("output.format is 99"));
  EXPECT_THAT(ErrorOf(PlanFor("rocky@1", R"({"engine": 99})")), HasSubstr("output.engine is 99"));
  EXPECT_THAT(ErrorOf(PlanFor("rocky@1", R"({"maps": [99]})")), HasSubstr("output.maps[0] is 99"));
  EXPECT_THAT(ErrorOf(PlanFor("rocky@1", R"({"maps": [0]})")), HasSubstr("output.maps[0] is 0"));
}

TEST(Plan, ChoosesOnlyCompressionsThatTheEngineLoadsAndThatHoldTheMap) {
  const v1::Recipe recipe = ResolvedPreset("earthlike@1");
  for (const EngineInfo& engine : AllEngines()) {
    for (const Loader& loader : engine.loaders) {
      if (!InfoOf(loader.format).gpu_texture) continue;
      for (const Output::Map map : MapsOf(PlanetFacts(recipe))) {
        Output request;
        request.set_engine(engine.engine);
        request.set_format(loader.format);
        request.add_maps(map);
        request.set_compression(Output::AUTO);
        const Plan plan = Must(Plan::Make(recipe, Must(ResolveOutput(request))));
        EXPECT_EQ(plan.files[0].warning(), "");
        // Only a compression that is asked for by name is checked.
        request.set_compression(plan.pictures[0].compression);
        EXPECT_EQ(ErrorOf(Plan::Make(recipe, Must(ResolveOutput(request)))), "");
      }
    }
  }
}

TEST(Plan, RefusesRoughnessThatThreeJsWouldFindNoGreenIn) {
  EXPECT_THAT(ErrorOf(PlanFor("rocky@1", R"({"engine": "THREE", "format": "KTX2",
                                           "maps": ["ROUGHNESS"], "compression": "BC4"})")),
              HasSubstr("as three.js reads it; use AUTO"));
}

TEST(Plan, WarnsOfWhatOnlyRecentVersionsOfAnEngineLoad) {
  const Plan three = Must(PlanFor("rocky@1", R"({"engine": "THREE", "format": "KTX2",
      "maps": ["NORMAL", "BIOME"], "compression": "BC5"})"));
  EXPECT_THAT(three.files[0].warning(), HasSubstr("normal map in BC5 needs three.js r185"));
  EXPECT_EQ(three.files[1].warning(), "");
  const Plan godot =
      Must(PlanFor("rocky@1", R"({"engine": "GODOT", "format": "DDS", "projection": "CUBEMAP"})"));
  EXPECT_THAT(godot.files[0].warning(), HasSubstr("needs Godot 4.5"));
}

TEST(Plan, DrawsAllMapsOfAFaceInOnePass) {
  const Plan files =
      Must(PlanFor("rocky@1", R"({"projection": "CUBEMAP", "maps": ["COLOR", "HEIGHT"]})"));
  EXPECT_EQ(files.passes.size(), 6U);
  ASSERT_EQ(files.files.size(), 12U);
  EXPECT_THAT(files.passes[1].pictures, ElementsAre(2, 3));
  EXPECT_EQ(files.files[3].map() + " " + files.files[3].face(), "height nx");

  const Plan cube = Must(PlanFor("rocky@1", R"({"projection": "CUBEMAP", "format": "DDS"})"));
  EXPECT_EQ(cube.passes.size(), 6U);
  ASSERT_EQ(cube.files.size(), 1U);
  EXPECT_EQ(cube.pictures[0].faces, 6);
}

TEST(Plan, NumbersEveryFileOfAnAnimationOnce) {
  const Plan plan = Must(PlanFor("rocky@1", R"({"frames": 2, "thumbnail_width": 8})"));
  std::vector<std::string> files;
  for (const uint32_t frame : {0, 1}) {
    for (const auto& file : plan.FilesOf(frame))
      files.push_back(absl::StrCat(file.file(), " ", file.map()));
  }
  EXPECT_THAT(files, ElementsAre("0 color", "1 thumbnail", "2 color"));
}

}  // namespace
}  // namespace gasworks
