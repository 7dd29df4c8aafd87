#include "client/readers/recipe_draft.h"
#include "client/readers/wind_table.h"
#include "proto/reflection/json.h"
#include "server/planet/resolve.h"
#include "tests/support/testing.h"

namespace gasworks {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

std::string Utf16(const std::string& ascii, bool big_endian, bool marked) {
  std::string bytes = !marked ? "" : big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : ascii) bytes += big_endian ? std::string{0, c} : std::string{c, 0};
  return bytes;
}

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

TEST(WindTable, ReadsTheSameHoweverItWasSaved) {
  const std::vector<WindSample> wanted = {{-30.5, 120.25}, {0, -8}, {45, 36}};
  const std::string csv = "lat,u\r\n-30.5,120.25\r\n0,-8\r\n45,36\r\n";
  for (const std::string& text : std::vector<std::string>{
           csv,
           "\xEF\xBB\xBF" + csv,
           Utf16(csv, false, true),
           Utf16(csv, true, false),
           "Winds of 2003, table 6\nfit [1,2,3]\n.\n\n 3\n -30.5   120.25\n  0.0 -8\n 45 3.6e1\n",
           "45\t36\n0\t-8\n-30.5\t120.25",
           "120.25 -30.5\n-8 0\n36 45\n",
           "Breite;Wind\n-30,5;120,25\n10;\n0;-8\n;;\n45;36\n",
           "-30,5 120,25\n0 -8\n45 36\n",
           "\"Latitude, deg\",\"Speed\"\n\"-30,5\",\"120,25\"\n0,-8\n45,36\n",
           ("# id  error  speed (m/s)  latitude\n1 2 120.25 -30.5 # jet\n"
            "2 2 -8 0\n3 2 NaN 20\n4 2 36 45\n"),
           ("u_err,Zonal wind,Latitude,note\n1,120.25,-30.5,a b\n"
            ",-8,0,\n1,#N/A,9,\n1,-999,10,\n1,36,45,\nSource: us\n"),
           "lat\terr\tu\n-30.5\t\t120.25\n0\t1\t-8\n45\t1\t36\n",
           "0,-30.5,120.25\n1,0,-8\n2,45,36\n",
           "30.5\xB0S, 120.25\n0, -8\n45\xB0 N, 36\n",
           "\u221230.5|120.25\r0|\u22128\r45|36\r",
           "\uFF0D\uFF13\uFF10\uFF0E\uFF15,\uFF11\uFF12\uFF10.25\n0,-8\n45,36\n",
           "lat,speed (km/h)\n-30.5,432.9\n0,-28.8\n45,129.6\n",
           "Latitude,Speed\n(deg),(cm/s)\n-30.5,12025\n0,-800\n45,3600\n",
           "-30.5 120.25\n0 -6\n0 -10\n45 36\n",
       }) {
    const auto samples = ReadWindTable("winds", text);
    EXPECT_TRUE(samples.ok() && *samples == wanted) << text << "\n" << samples.status();
  }
}

TEST(WindTable, SaysWhereItIsWrongOrAmbiguous) {
  const auto error = [](const std::string& text) { return ErrorOf(ReadWindTable("w.csv", text)); };
  EXPECT_THAT(error("lat,u\n0,1\n95,2\n10,3"), StartsWith(R"(w.csv:3: the latitude is "95")"));
  EXPECT_THAT(error("lat,u\n0,1\n5,2O\n10,3"), StartsWith(R"(w.csv:3: the speed is "2O")"));
  EXPECT_THAT(error("lat,u\n0,1\n5,2\n1O,3"), StartsWith(R"(w.csv:4: the latitude is "1O")"));
  EXPECT_THAT(error("0 1 5\n5 2\n10 3 5\n20 4 5"), StartsWith("w.csv:2: a cell is missing"));
  EXPECT_THAT(error("lat,u\n0,5,1,25\n5,5,2,75\n"),
              StartsWith("w.csv:2: this row has more numbers"));
  EXPECT_THAT(error("just words"), HasSubstr("no rows"));
  EXPECT_THAT(error("0,1"), HasSubstr("fewer than two"));
  EXPECT_THAT(error(std::string("PK\3\4\0\0\0", 7)), HasSubstr("not a text file"));
}

TEST(WindTable, DenseTableIsAveragedToFitARecipe) {
  std::string text;
  for (int i = -900; i <= 900; ++i) absl::StrAppend(&text, i / 10.0, " ", i / 5.0, "\n");
  const std::vector<WindSample> samples = Must(ReadWindTable("w", text));
  EXPECT_EQ(samples.size(), 721);
  for (const WindSample& sample : samples) ASSERT_NEAR(sample.speed, 2 * sample.latitude, 0.11);
}

}  // namespace
}  // namespace gasworks
