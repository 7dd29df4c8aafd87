#include "server/planet/solid/biomes.h"

#include <algorithm>
#include <array>
#include <glm/common.hpp>

#include "server/image/decode.h"
#include "server/recipe/color.h"

namespace gasworks::solid {
namespace {

struct BiomeRow {
  float elevation;
  std::array<const char*, 5> dry_to_wet;
};

struct Biomes {
  const char* sea;
  std::array<BiomeRow, 5> land;
};

Biomes ByElevation(v1::Solid::Biomes name) {
  switch (name) {
    case v1::Solid::SNOW:
      return {"#1c3c58",
              {{{0, {"#8c9aa4", "#b0c4d4", "#d0dee8", "#e0eaf0", "#c4dcec"}},
                {0.12, {"#5c6064", "#9ca8b0", "#dce4ea", "#e8eef2", "#d4e4f0"}},
                {0.3, {"#54524e", "#7c8084", "#c8d2da", "#eaf0f4", "#e4eef6"}},
                {0.55, {"#48464a", "#9ca2aa", "#e4eaee", "#f0f4f6", "#f0f4f8"}},
                {1, {"#d8dee4", "#eef2f4", "#f4f6f8", "#f6f8fa", "#f6f8fa"}}}}};
    case v1::Solid::ROCKY:
      return {"#454442",
              {{{0, {"#504d49", "#4c4a48", "#4e4c4a", "#4a4a4b", "#47484a"}},
                {0.16, {"#605b55", "#5b5854", "#595754", "#565554", "#515254"}},
                {0.3, {"#8c8276", "#878078", "#837e78", "#7d7b78", "#757678"}},
                {0.6, {"#a2978a", "#9c958c", "#98938c", "#93918e", "#8c8d8e"}},
                {1, {"#b8b0a4", "#b4aea6", "#b0aca6", "#acaaa8", "#a8a8aa"}}}}};
    case v1::Solid::LAVA:
      return {"#e8500e",
              {{{0, {"#2a1c18", "#241a18", "#201a1a", "#1e1a1a", "#1c1a1c"}},
                {0.1, {"#54382a", "#3e2e28", "#322a28", "#2c2828", "#282628"}},
                {0.3, {"#7a5c34", "#584234", "#443a36", "#3a3636", "#363438"}},
                {0.55, {"#94804c", "#6a5848", "#564e4a", "#4c4848", "#48464a"}},
                {1, {"#a49a80", "#888074", "#787270", "#6c6a6a", "#68686c"}}}}};
    case v1::Solid::DESERT:
      return {"#1e4854",
              {{{0, {"#dcb88c", "#cc9c6c", "#b8804e", "#84603e", "#56483a"}},
                {0.15, {"#d8a874", "#c88c58", "#b47446", "#7c543a", "#504038"}},
                {0.35, {"#cc9464", "#bc7c4c", "#a4643c", "#784e38", "#54403a"}},
                {0.6, {"#b47c54", "#a06844", "#8c583c", "#6c4a3a", "#584640"}},
                {1, {"#dcc0a0", "#ccac8c", "#b89478", "#a08470", "#8c7a70"}}}}};
    case v1::Solid::ICY:
      return {"#10283c",
              {{{0, {"#d8dee0", "#ccccc4", "#b4a48c", "#8c6c50", "#584840"}},
                {0.35, {"#dce0e2", "#d0cec6", "#b8a890", "#906e52", "#5a4c44"}},
                {0.5, {"#dee2e4", "#d2d0c6", "#baaa94", "#927256", "#5c5048"}},
                {0.65, {"#e0e4e8", "#d4d2ca", "#bcae9a", "#94785e", "#60544c"}},
                {1, {"#e6eaee", "#dadad4", "#c2b8a8", "#9c846c", "#685e56"}}}}};
    case v1::Solid::SULPHUR:
      return {"#e8500e",
              {{{0, {"#e0dece", "#d4cc94", "#b8a860", "#a06838", "#2c2420"}},
                {0.35, {"#e4e2d2", "#d8d098", "#c0ac68", "#a86c3c", "#302822"}},
                {0.5, {"#e4e0ce", "#d6cc90", "#bca664", "#a46a40", "#302824"}},
                {0.65, {"#dcd6c0", "#c8b878", "#a88c50", "#8c5a38", "#302824"}},
                {1, {"#c4bca8", "#a89870", "#8c704c", "#745038", "#302824"}}}}};
    default:
      return {"#0e2a52",
              {{{0, {"#d4b888", "#b09c6c", "#667440", "#385428", "#22401e"}},
                {0.14, {"#c8a06c", "#a08c5a", "#5e6c3a", "#324c26", "#203a20"}},
                {0.32, {"#a87c54", "#8c7650", "#66643e", "#3c4c2e", "#2c402c"}},
                {0.62, {"#84684e", "#786652", "#6c6454", "#646458", "#787c78"}},
                {0.85, {"#c8c0b8", "#e4e4e4", "#eef0f2", "#f0f2f4", "#f0f2f4"}}}}};
  }
}

// With rain, rows are zones of temperature: tropical, temperate, boreal and tundra.
// On dry worlds, the columns run from bright dust or frost to dark rock.
Biomes ByClimate(v1::Solid::Biomes name) {
  switch (name) {
    case v1::Solid::EARTHLIKE:
      return {"#03152f",
              {{{0, {"#d4b080", "#b8966a", "#726438", "#385018", "#1f3610"}},
                {0.25, {"#c0a478", "#9c845c", "#686034", "#3c501c", "#264014"}},
                {0.5, {"#ac9470", "#8a7854", "#56562c", "#2c4216", "#1e3412"}},
                {0.7, {"#968266", "#78684a", "#544c32", "#444228", "#34381e"}},
                {1, {"#8c8478", "#7c7468", "#6c665a", "#605c50", "#58564c"}}}}};
    case v1::Solid::DESERT:
      return {"#14343c",
              {{{0, {"#b08860", "#a07a56", "#88684c", "#685646", "#4a4644"}},
                {0.35, {"#aa825a", "#9a7450", "#82644a", "#645444", "#4a4846"}},
                {0.5, {"#a88058", "#987250", "#7e6248", "#625242", "#484646"}},
                {0.65, {"#ae865a", "#9a7450", "#7e6046", "#665442", "#4c4844"}},
                {1, {"#c49c70", "#ac845c", "#907052", "#745c48", "#584e46"}}}}};
    case v1::Solid::ROCKY:
      return {"#38383a",
              {{{0, {"#9c9696", "#88837f", "#666462", "#424344", "#2e2f33"}},
                {0.35, {"#a49e9e", "#8e8886", "#6a6866", "#444544", "#303135"}},
                {0.5, {"#aaa2a4", "#948e8c", "#706d6a", "#484846", "#343538"}},
                {0.65, {"#b0a8aa", "#9a9292", "#76726e", "#4c4c4a", "#38393a"}},
                {1, {"#b6b0b2", "#a09a9a", "#7c7876", "#525250", "#3c3c3e"}}}}};
    case v1::Solid::SNOW:
      return {"#08182e",
              {{{0, {"#a09884", "#88806c", "#707054", "#465434", "#2c4028"}},
                {0.35, {"#948c7c", "#7c7464", "#6c6a50", "#445032", "#2a3c28"}},
                {0.55, {"#948c7c", "#807864", "#6a6650", "#52563e", "#404a36"}},
                {0.75, {"#6c6864", "#5c5854", "#504e4a", "#484844", "#404440"}},
                {1, {"#606064", "#54565a", "#4c4e54", "#464a50", "#42464e"}}}}};
    case v1::Solid::LAVA:
      return {"#e8500e",
              {{{0, {"#6c5c48", "#4a3c34", "#342c2a", "#262222", "#1a1818"}},
                {0.5, {"#6c5840", "#4c3a30", "#362c28", "#282424", "#1c1a1a"}},
                {0.58, {"#847048", "#5c4a3a", "#423834", "#302c2c", "#222020"}},
                {0.72, {"#8c7c58", "#685a4c", "#4e4642", "#3a3636", "#2a2828"}},
                {1, {"#9c9480", "#7c746c", "#605c58", "#4c4a4a", "#383838"}}}}};
    default:
      return ByElevation(name);
  }
}

Oklab AlongRow(const BiomeRow& row, float moisture) {
  const float place = moisture * 4;
  const int dry = std::min(static_cast<int>(place), 3);
  return glm::mix(ToOklab(ToRgb(row.dry_to_wet[dry])), ToOklab(ToRgb(row.dry_to_wet[dry + 1])),
                  place - static_cast<float>(dry));
}

float Centre(int texel) { return (static_cast<float>(texel) + 0.5F) / kBiomeTableSide; }

std::vector<Rgb> Rasterised(const Biomes& biomes) {
  std::vector<Rgb> table(size_t{kBiomeTableSide} * kBiomeTableSide, ToRgb(biomes.sea));
  for (int x = 0; x < kBiomeTableSide; ++x) {
    std::array<Oklab, 5> column{};
    std::ranges::transform(biomes.land, column.begin(),
                           [&](const BiomeRow& row) { return AlongRow(row, Centre(x)); });
    for (int y = 1, below = 0; y < kBiomeTableSide; ++y) {
      if (below < 3 && Centre(y) > biomes.land[below + 1].elevation) ++below;
      const float low = biomes.land[below].elevation;
      const float share = (Centre(y) - low) / (biomes.land[below + 1].elevation - low);
      table[y * kBiomeTableSide + x] =
          FromOklab(glm::mix(column[below], column[below + 1], std::min(share, 1.0F)));
    }
  }
  return table;
}

// The picture's bottom row is kept for the sea, and the rest spread over the land.
std::vector<Rgb> Resampled(const Picture& picture) {
  const float row = 1.0F / static_cast<float>(picture.height);
  std::vector<Rgb> table;
  for (int y = 0; y < kBiomeTableSide; ++y) {
    const float height = y == 0 ? 0 : std::max(Centre(y), 1.5F * row);
    for (int x = 0; x < kBiomeTableSide; ++x)
      table.push_back(picture.Sample({Centre(x), 1 - height}, false));
  }
  return table;
}

}  // namespace

std::vector<glm::vec4> BiomeTable(const v1::Solid& solid, BiomeRows rows) {
  constexpr int kLongestSide = 2048;
  // Resolving has decoded the picture once already, so this cannot fail.
  const std::vector<Rgb> colors =
      solid.has_biome_table()
          ? Resampled(Decode(solid.biome_table(), kLongestSide).value())
          : Rasterised(rows == BiomeRows::kClimate ? ByClimate(solid.biomes())
                                                   : ByElevation(solid.biomes()));
  const bool shifted = solid.hue_shift() != 0 || solid.saturation() != 1;
  std::vector<glm::vec4> table;
  table.reserve(colors.size());
  for (const Rgb& color : colors) {
    table.emplace_back(
        glm::max(shifted ? Shifted(color, solid.hue_shift(), solid.saturation()) : color, 0.0F), 1);
  }
  return table;
}

}  // namespace gasworks::solid
