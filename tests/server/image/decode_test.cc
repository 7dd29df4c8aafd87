#include "server/image/decode.h"

#include <png.h>

#include <future>
#include <string>
#include <vector>

#include "proto/support/text_file.h"
#include "server/image/pixel_budget.h"
#include "tests/support/testing.h"

namespace gasworks {
namespace {

v1::Image GreyPng(uint32_t width, uint32_t height) {
  png_image png{.version = PNG_IMAGE_VERSION, .width = width, .height = height};
  const std::vector<uint8_t> pixels(size_t{width} * height, 99);
  v1::Image image;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
  image.mutable_data()->resize(size);
  png_image_write_to_memory(&png, image.mutable_data()->data(), &size, 0, pixels.data(), 0,
                            nullptr);
  image.mutable_data()->resize(size);
  return image;
}

std::stop_token Stopped() {
  std::stop_source source;
  source.request_stop();
  return source.get_token();
}

TEST(Decode, IsCancelledOnlyWithinTheScopeOfAStop) {
  const v1::Image image = GreyPng(8, 4);
  {
    const ScopedDecodeStop stop(Stopped());
    EXPECT_TRUE(absl::IsCancelled(Decode(image, 8).status()));
    EXPECT_TRUE(std::async(std::launch::async, [&] { return Decode(image, 8); }).get().ok());
  }
  EXPECT_EQ(Must(Decode(image, 8)).At(7, 3).r, 99);
}

TEST(Decode, SaysThatAPngEndsTooSoon) {
  v1::Image image = GreyPng(8, 4);
  image.mutable_data()->resize(image.data().size() - 20);
  EXPECT_EQ(ErrorOf(Decode(image, 8)), "the picture is a damaged PNG: the file ends too soon");
}

// Arbitrary samples, in a file of any kind but a palette's. A gamma of 0 is left out.
std::string PatternPng(int color_type, int depth, int interlace, double gamma) {
  constexpr int kSide = 9;
  std::string file;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  const auto append = [](png_structp to, png_bytep bytes, size_t size) {
    static_cast<std::string*>(png_get_io_ptr(to))->append(bytes, bytes + size);
  };
  png_set_write_fn(png, &file, append, [](png_structp) {});
  png_set_IHDR(png, info, kSide, kSide, depth, color_type, interlace, 0, 0);
  if (gamma > 0) png_set_gAMA(png, info, gamma);
  std::vector<uint8_t> samples(1024);
  for (size_t i = 0; i < samples.size(); ++i) samples[i] = i * i / 3;
  std::vector<png_bytep> rows(kSide);
  for (size_t y = 0; y < rows.size(); ++y) rows[y] = &samples[y * png_get_rowbytes(png, info)];
  png_set_rows(png, info, rows.data());
  png_write_png(png, info, PNG_TRANSFORM_IDENTITY, nullptr);
  png_destroy_write_struct(&png, &info);
  return file;
}

TEST(Decode, FirstVersionReadsPngsAsTheSimplifiedReaderDoes) {
  for (const int type :
       {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GA, PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGBA}) {
    for (int kind = 0; kind < 8; ++kind) {
      v1::Image image;
      image.set_data(PatternPng(type, kind & 1 ? 16 : 8, kind >> 1 & 1, kind >> 2));
      png_image png{.version = PNG_IMAGE_VERSION};
      ASSERT_TRUE(png_image_begin_read_from_memory(&png, image.data().data(), image.data().size()));
      png.format = PNG_FORMAT_RGBA;
      png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
      std::vector<glm::u8vec4> wanted(size_t{png.width} * png.height);
      ASSERT_TRUE(png_image_finish_read(&png, nullptr, wanted.data(), 0, nullptr));
      EXPECT_TRUE(Must(DecodeWhole(image)).stored.pixels == wanted) << type << ", " << kind;
    }
  }
}

TEST(Decode, IsCancelledInEveryFormat) {
  for (const char* name : {"profile.jpg", "lossless.webp", "tiles.tif", "palette.tif"}) {
    v1::Image image;
    image.set_data(Must(ReadFile(std::string(TESTS_FOLDER "/fuzz/corpus/picture/") + name)));
    EXPECT_TRUE(Decode(image, 8).ok()) << name;
    const ScopedDecodeStop stop(Stopped());
    EXPECT_TRUE(absl::IsCancelled(Decode(image, 8).status())) << name;
  }
}

TEST(PixelBudget, SmallPicturesGoOnWhileLargeOnesWaitForEachOther) {
  PixelBudget budget(800);
  PixelBudget::Reservation largest = Must(budget.Reserve(800, {}));
  EXPECT_TRUE(absl::IsCancelled(budget.Reserve(101, Stopped()).status()));
  std::vector<PixelBudget::Reservation> small(8);
  for (auto& reservation : small) reservation = Must(budget.Reserve(100, Stopped()));
  EXPECT_TRUE(absl::IsCancelled(budget.Reserve(1, Stopped()).status()));

  std::stop_source leave;
  const auto reserve = [&](const std::stop_token& stop) {
    return budget.Reserve(800, stop).status();
  };
  auto impatient = std::async(std::launch::async, reserve, leave.get_token());
  auto patient = std::async(std::launch::async, reserve, std::stop_token());
  leave.request_stop();
  EXPECT_TRUE(absl::IsCancelled(impatient.get()));
  largest.reset();
  EXPECT_TRUE(patient.get().ok());
}

}  // namespace
}  // namespace gasworks
