#include "server/planet/solid/biomes.h"

#include <algorithm>
#include <array>
#include <glm/common.hpp>

#include "server/recipe/color.h"
#include "server/recipe/decode.h"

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

Biomes BuiltIn(v1::Solid::Biomes name) {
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
    default:
      return {"#0e2a52",
              {{{0, {"#d4b888", "#b09c6c", "#667440", "#385428", "#22401e"}},
                {0.14, {"#c8a06c", "#a08c5a", "#5e6c3a", "#324c26", "#203a20"}},
                {0.32, {"#a87c54", "#8c7650", "#66643e", "#3c4c2e", "#2c402c"}},
                {0.62, {"#84684e", "#786652", "#6c6454", "#646458", "#787c78"}},
                {0.85, {"#c8c0b8", "#e4e4e4", "#eef0f2", "#f0f2f4", "#f0f2f4"}}}}};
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

std::vector<glm::vec4> BiomeTable(const v1::Solid& solid) {
  constexpr int kLongestSide = 2048;
  // Resolving has decoded the picture once already, so this cannot fail.
  const std::vector<Rgb> colors = solid.has_biome_table()
                                      ? Resampled(Decode(solid.biome_table(), kLongestSide).value())
                                      : Rasterised(BuiltIn(solid.biomes()));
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
