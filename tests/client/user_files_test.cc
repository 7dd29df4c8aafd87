#include "client/readers/recipe_draft.h"
#include "proto/reflection/json.h"
#include "server/planet/resolve.h"
#include "tests/support/testing.h"

namespace gasworks {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

absl::StatusOr<std::string> Read(const std::string& text) {
  RecipeDraft draft;
  if (const absl::Status status = draft.Read("planet.json", text); !status.ok()) return status;
  if (const auto resolved = Resolve(draft.Recipe()); !resolved.ok())
    return draft.Locate(resolved.status());
  return ToJson(draft.Recipe());
}

TEST(RecipeFile, ReadsTheSameHoweverItWasTypedOrSaved) {
  const std::string clean =
      R"({"seed":"18446744073709551615","gas_giant":{"spin_up":10,"eddies":{"model":"CURL_NOISE"}}})";
  const std::string loose =
      "// Mine.\r\n{\"seed\": 18446744073709551615, /* big */\r\n"
      "\"gasGiant\": {\"spinUp\": 1e1, \"eddies\": {\"model\": \"curl-Noise\",},},} // End";
  for (const std::string& text :
       {clean, loose, "\xEF\xBB\xBF" + loose, Utf16(loose, false, true), Utf16(loose, true, true),
        Utf16(loose, false, false), "// caf\xE9\r" + clean}) {
    EXPECT_EQ(Must(Read(text)), clean);
  }
}

TEST(RecipeFile, ErrorsGiveFileLineFieldAndTheNearestName) {
  const auto error = [](const std::string& third_line) {
    return ErrorOf(Read("{\n\"gas_giant\": {\n" + third_line + "\n}}"));
  };
  EXPECT_EQ(error(R"("stroms": [])"),
            R"(planet.json:3: unknown field "gas_giant.stroms"; did you mean "storms"?)");
  EXPECT_EQ(
      error("\"storms\": [{},\n{\"latitude\": 120}]"),
      "planet.json:4: gas_giant.storms[1].latitude is 120; it must be between -90 and 90 degrees");
  EXPECT_EQ(error(R"("painter": "trace")"),
            R"(planet.json:3: gas_giant.painter is "trace"; did you mean "TRACED"?)");
  EXPECT_THAT(error(R"("jets": {"speed": NaN})"),
              StartsWith("planet.json:3: gas_giant.jets.speed is nan"));
  EXPECT_THAT(error(R"("bands": [{"south": 9}])"),
              StartsWith("planet.json:3: gas_giant.bands[0].north"));
  EXPECT_THAT(error("\"spin_up\": 1,\n\"spinUp\": 2"),
              StartsWith("planet.json:4: gas_giant.spin_up is also given on line 3"));
  EXPECT_THAT(error("\"spin_up\": 1\n\"resolution\": 32"),
              StartsWith("planet.json:4: missing a comma"));
  EXPECT_THAT(error(R"("spin_up": -1)"), HasSubstr("whole number"));
  EXPECT_THAT(error(R"("bands": {})"), HasSubstr("must be a list"));
  EXPECT_THAT(ErrorOf(Read(std::string(100'000, '['))), HasSubstr("more than 64 deep"));
  EXPECT_THAT(ErrorOf(Read("\n{\"preset\": \"satrun\"}")),
              StartsWith("planet.json:2: unknown preset"));
  EXPECT_THAT(ErrorOf(Read(R"({"novel": 1, "version": 2})")), HasSubstr("upgrade"));
  EXPECT_THAT(ErrorOf(Read("")), StartsWith("planet.json:1: the document is empty"));
}

TEST(RecipeDraft, EditsAddsAndRemovesEntriesOfThePresetsLists) {
  RecipeDraft draft;
  Must(draft.Set("preset", "classic"));
  Must(draft.Set("gas_giant.storms[1].latitude", "40", Resolve));
  Must(draft.Set("gas_giant.storms[0].color", "#fff", Resolve));
  const auto storms = [&] { return Must(Resolve(draft.Recipe())).gas_giant().storms(); };
  ASSERT_EQ(storms().size(), 2);
  EXPECT_EQ(storms()[0].color(), "#ffffff");
  EXPECT_EQ(storms()[0].opacity(), 1);
  Must(draft.Set("gas_giant.storms[0]", "null", Resolve));
  EXPECT_EQ(storms()[0].latitude(), 40);
  Must(draft.Set("gas_giant.storms[0]", "null", Resolve));
  EXPECT_TRUE(storms().empty());
  EXPECT_THAT(ErrorOf(draft.Set("gas_giant.storms[3].radius", "1", Resolve)),
              HasSubstr("has 0 entries"));
  EXPECT_THAT(ErrorOf(draft.Set("gas_giant.storms.radius", "1", Resolve)),
              HasSubstr("say which entry"));
  EXPECT_THAT(ErrorOf(draft.Set("jets.speed", "1")),
              HasSubstr(R"(did you mean "gas_giant.jets"?)"));
}

}  // namespace
}  // namespace gasworks
