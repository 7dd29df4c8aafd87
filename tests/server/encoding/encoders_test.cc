// What holds for every encoder. Outside decoders read the files in tests/e2e.

#include <cstring>
#include <nlohmann/json.hpp>

#include "server/encoding/compressions.h"
#include "server/encoding/encoder.h"
#include "server/encoding/formats.h"
#include "server/encoding/mipmaps.h"
#include "server/export/model.h"
#include "tests/support/testing.h"

namespace gasworks {
namespace {

Write AppendingTo(std::string& file) {
  return [&file](absl::string_view bytes) {
    file.append(bytes.data(), bytes.size());
    return absl::OkStatus();
  };
}

std::vector<uint8_t> PatternFor(const Raster& raster) {
  std::vector<uint8_t> bytes(raster.RowBytes() * raster.height);
  // Under 64, so that any four make a finite float.
  for (size_t i = 0; i < bytes.size(); ++i) bytes[i] = i * i % 61;
  return bytes;
}

absl::Status EncodeInStrips(const Image& image, int rows_each, const Write& write) {
  v1::Output output;
  output.set_mipmaps(true);
  output.set_jpeg_quality(90);
  const std::unique_ptr<Encoder> encoder = MakeEncoder(image, output, "", write);
  const std::vector<uint8_t> pixels = PatternFor(image.raster);
  absl::Status status;
  for (Rows rest = pixels; !rest.empty() && status.ok();) {
    const size_t size = std::min(rest.size(), rows_each * image.raster.RowBytes());
    status = encoder->Encode(rest.first(size));
    rest = rest.subspan(size);
  }
  return status;
}

// Every format and compression, at a size that fills no block.
std::vector<Image> EveryKindOfImage() {
  std::vector<Image> images;
  for (const FormatInfo& format : AllFormats()) {
    if (format.model) continue;
    Image image{v1::Output::COLOR, {37, 21, 3, format.floats ? 32 : 8}, format.format};
    images.push_back(image);
    if (!format.gpu_texture) continue;
    for (const CompressionInfo& blocks : AllCompressions()) {
      image.compression = blocks.compression;
      images.push_back(image);
    }
  }
  return images;
}

TEST(Encoder, WritesTheSameFileWhateverTheStrips) {
  for (const Image& image : EveryKindOfImage()) {
    // A PNG's compressed chunks end where its strips do.
    if (image.format == v1::Output::PNG) continue;
    std::string whole, in_strips;
    Must(EncodeInStrips(image, image.raster.height, AppendingTo(whole)));
    Must(EncodeInStrips(image, 3, AppendingTo(in_strips)));
    EXPECT_GT(whole.size(), 500U);
    EXPECT_TRUE(whole == in_strips) << InfoOf(image.format).label << " " << image.compression;
  }
}

TEST(Encoder, PassesOnAFailedWrite) {
  const auto fail = [](absl::string_view) { return absl::CancelledError("gone"); };
  for (const Image& image : EveryKindOfImage())
    EXPECT_EQ(ErrorOf(EncodeInStrips(image, 3, fail)), "gone") << InfoOf(image.format).label;
}

// The last level of a picture two pixels wide.
std::vector<uint8_t> MeanOfTwo(Raster::Content content, const std::vector<uint8_t>& pixels) {
  std::vector<uint8_t> mean;
  Mipmapper({2, 1, 4, 8, content}, [&](size_t, Rows row) {
    mean.assign(row.begin(), row.end());
  }).Add(pixels);
  return mean;
}

TEST(Mipmapper, AveragesLightAndIgnoresTheColourOfClearPixels) {
  using enum Raster::Content;
  const std::vector<uint8_t> black_and_white = {0, 0, 0, 255, 255, 255, 255, 255};
  EXPECT_EQ(MeanOfTwo(kColor, black_and_white)[0], 188);
  EXPECT_EQ(MeanOfTwo(kData, black_and_white)[0], 128);
  EXPECT_THAT(MeanOfTwo(kColor, {255, 0, 0, 255, 0, 255, 0, 0}),
              testing::ElementsAre(255, 0, 0, 128));
}

TEST(Mipmapper, KeepsNormalsAtUnitLength) {
  const auto ridge = MeanOfTwo(Raster::Content::kNormal, {37, 128, 218, 255, 218, 128, 218, 255});
  EXPECT_NEAR(ridge[0], 127.5, 1);
  EXPECT_EQ(ridge[2], 255);
}

TEST(Model, AlignsItsViewsAndKeepsAnyTextOfItsRecipe) {
  v1::Recipe recipe;
  recipe.mutable_solid()->mutable_biome_table()->set_name("a \"b\" %s\\\n\u00e9");
  Model model;
  Must(model.Texture(v1::Output::COLOR)("seven b"));
  Must(model.Texture(v1::Output::CLOUDS)("five!"));
  std::string file;
  Must(model.WriteGlb(recipe, AppendingTo(file)));

  uint32_t json_size = 0;
  std::memcpy(&json_size, &file[12], sizeof json_size);
  const auto json = nlohmann::json::parse(file.substr(20, json_size));
  const std::string buffer = file.substr(28 + json_size);
  EXPECT_EQ(json["buffers"][0]["byteLength"], buffer.size());
  for (const auto& view : json["bufferViews"]) EXPECT_EQ(view["byteOffset"].get<int>() % 4, 0);
  const auto& clouds = json["bufferViews"][json["images"][1]["bufferView"].get<size_t>()];
  EXPECT_EQ(buffer.substr(clouds["byteOffset"], clouds["byteLength"]), "five!");
  EXPECT_EQ(json["extras"].front()["solid"]["biome_table"]["name"],
            recipe.solid().biome_table().name());
}

}  // namespace
}  // namespace gasworks
