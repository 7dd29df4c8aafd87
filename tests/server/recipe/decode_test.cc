#include "server/recipe/decode.h"

#include <png.h>

#include <future>
#include <string>
#include <vector>

#include "proto/support/text_file.h"
#include "server/recipe/pixel_budget.h"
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
