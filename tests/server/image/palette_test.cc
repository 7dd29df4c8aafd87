#include "server/image/palette.h"

#include "tests/support/testing.h"

namespace gasworks {
namespace {

absl::StatusOr<std::vector<std::string>> PaletteIn(const std::string& text) {
  v1::Image file;
  file.set_name("p");
  file.set_data(text);
  const absl::StatusOr<Swatches> swatches = ReadSwatches(file);
  if (!swatches.ok()) return swatches.status();
  std::vector<std::string> codes;
  for (const Oklab& color : swatches->palette) codes.push_back(OklabToHex(color));
  return codes;
}

TEST(Color, IsReadAsCssWritesIt) {
  for (const char* text : {"rebeccapurple", "Rebecca Purple", "#639", "#663399FF", "0x663399",
                           "rgb(102,51,153)", "RGB(40% 20% 60%)", "rgba(102, 51, 153, 1.0)",
                           "rgb(102 51 153 / 100%)", "hsl(270, 50%, 40%)", "hsl(-90deg 50% 40%)"})
    EXPECT_EQ(ToHex(ToRgb(text)), "#663399") << text;
  for (const char* text : {"transparent", "#66339980", "rgba(1, 2, 3, 0.5)", "rgb(256, 0, 0)",
                           "rgb(1, 2)", "rgb(nan, 0, 0)", "hsl(inf, 5%, 5%)", "reddish"})
    EXPECT_FALSE(ParseColor(text)) << text;
}

TEST(Palette, ReadsTheSameHoweverItWasSaved) {
  const std::vector<std::string> wanted = {"#000080", "#cd853f", "#f5deb3"};
  for (const std::string& text : std::vector<std::string>{
           ("GIMP Palette\r\nName: 3 reds\r\n#bad day\r\n  0   0 128\tred\r\n205 133 63 #1\r\n245 "
            "222 179"),
           ("GIMP Palette\nChannels: RGBA\n0 0 0 0 Transparent\n0 0 128 255 a\n205 133 63 255 "
            "b\n245 222 179 255 c"),
           "JASC-PAL\n0100\n3\n0 0 128\n205 133 63\n245 222 179\n",
           ";paint.net Palette File\n;Colors: 3\nFF000080\nFFCD853F\nFFF5DEB3\n",
           "f5deb3\n000080\ncd853f\n",
           Utf16("#000080\r\n#CD853F\r\n#F5DEB3", false, true),
           "#000080 #cd853f #f5deb3",
           "navy, rgb(205, 133, 63); #f5deb3",
           "navy peru wheat",
           "navy #cd853f wheat",
           "navy, #cd853f\nwheat",
           "Dusk\n#000080\n#cd853f\n#f5deb3",
           "# Faded 1970s\n# 3 colours\n#000080 // sky\n#cd853f tan\n#f5deb3 # 50% of it",
           "name,hex\nred,#000080\nfacade,#cd853f\nSand 2,#f5deb3\n",
           "name,r,g,b\nSky,0,0,128\nRust 2,205,133,63\nSand,245,222,179\n",
           "Dusk\nid,Blue,Green,Red,name\n1,128,0,0,\"Sky, 1\"\n2,63,133,205,\n3,179,222,245,c\n",
           "red;green;blue\n0;0;0,502\n0,804;0,522;0,247\n0,961;0,871;0,702\n",
           "red green blue\n0 0 128\n205 133 63\n245 222 179\n",
           "0.0e+00 0.0e+00 5.02e-01\n8.04e-01 5.22e-01 2.47e-01\n9.61e-01 8.71e-01 7.02e-01\n",
           "#000080 rgb(0, 0, 128)\n#cd853f rgb(205, 133, 63)\n#f5deb3 rgb(245, 222, 179)\n",
           "0 0 0.502\n0.804 0.522 0.247\n0.961 0.871 0.702\n",
           "[(0, 0, 128), (205, 133, 63), (245, 222, 179)]",
           ":root {\n  --sky: navy;\n  --rust: #cd853fff;\n  --sand: rgb(245 222 179);\n}\n",
           "['#000080', 'peru', '#f5deb3']",
           R"({"name":"Red dusk","author":"","colors":["000080","cd853f","f5deb3"]})",
           ("{\n \"name\": \"Dusk\",\n \"colors\": [\n  \"#000080\",\n  \"#cd853f\",\n  "
            "\"#f5deb3\"\n ]\n}"),
           "https://example.org/palette/000080-cd853f-f5deb3",
       }) {
    const absl::StatusOr<std::vector<std::string>> palette = PaletteIn(text);
    ASSERT_TRUE(palette.ok()) << text << "\n" << palette.status();
    EXPECT_EQ(*palette, wanted) << text;
  }
}

TEST(Palette, SaysWhereItIsWrong) {
  using ::testing::HasSubstr;
  EXPECT_THAT(ErrorOf(PaletteIn("#000080\n#cd853\n")), HasSubstr(R"(line 2: "#cd853" is not)"));
  EXPECT_THAT(ErrorOf(PaletteIn("#000080\n#cdO53f\n")), HasSubstr(R"(line 2: "#cdO53f" is not)"));
  EXPECT_THAT(ErrorOf(PaletteIn("nevy\nperu\nwheat")), HasSubstr(R"(line 1: "nevy" is not)"));
  EXPECT_THAT(ErrorOf(PaletteIn("GIMP Palette\n1 2 3\n300 0 0\n")), HasSubstr("line 3: "));
  EXPECT_THAT(ErrorOf(PaletteIn("r,g,b\nNaN,0\n1,2,3\n")), HasSubstr("line 2: "));
  EXPECT_THAT(ErrorOf(PaletteIn("GIMP Palette\nName: Empty\n")), HasSubstr("no colours"));
  EXPECT_THAT(ErrorOf(PaletteIn(std::string(2 << 20, 'a'))), HasSubstr("1 MiB"));
}

}  // namespace
}  // namespace gasworks
