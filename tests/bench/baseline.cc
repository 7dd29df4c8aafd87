// Prints what the plain method takes here. Alone: the seconds of one step on a 1024 cubemap. With a
// PNG file: the seconds and bytes of writing it again, by libpng at its defaults and by our
// encoder. With "encoders" after the file: the seconds of each encoder on one thread and on two.

#include <png.h>

#include <algorithm>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include "proto/support/status.h"
#include "server/encoding/encoder.h"
#include "server/encoding/encoder_pool.h"
#include "server/gpu/storage.h"
#include "server/planet/sphere.h"
#include "server/recipe/color.h"

namespace gasworks {
namespace {

absl::Status TimeStep() {
  constexpr int kTimedSteps = 10;
  Metrics metrics;
  gpu::Gpu::Options options;
  options.shader_options.check_uniforms = false;  // As in a server.
  ASSIGN_OR_RETURN(gpu::ShaderFiles own, gpu::ReadShaderFolder(TESTS_FOLDER "/bench"));
  options.shaders.merge(own);
  ASSIGN_OR_RETURN(const auto gpu, gpu::Gpu::Start(options, metrics));
  gpu::Storage storage(*gpu);
  const gpu::Texture* front = storage.Declare(gpu::Cube(gpu::Format::kRgba8, 1024));
  const gpu::Texture* back = storage.Declare(front->Shape());
  const gpu::Texture* dot = storage.Declare({gpu::Format::kRgba8, 1, 1});

  std::vector<glm::vec4> storms = {{Direction(-0.4, 0), 0.2}};
  for (int i = 0; i < 6; ++i) storms.emplace_back(Direction(1.3, i * kPi / 3), 0.2);
  Clock::time_point start;
  for (int step = 0; step <= kTimedSteps; ++step) {
    const gpu::Uniforms uniforms = {{"previous", front}, {"time", 0.01 * step}, {"storms", storms}};
    // Reading back a pixel that depends on the step makes the device finish it.
    uint32_t pixel = 0;
    gpu::Commands commands{{gpu::Draw{{{"plain_step.frag"}}, back, uniforms, 1},
                            gpu::Draw{{{"gas_giant/flow/resample.frag"}}, dot, {{"source", back}}},
                            gpu::Download{dot, &pixel}}};
    RETURN_IF_ERROR(gpu->Run(commands, {}));
    std::swap(front, back);
    if (step == 0) start = Clock::now();  // That one compiled the shader.
  }
  std::cout << "step " << SecondsSince(start) / kTimedSteps << "\n";
  return absl::OkStatus();
}

absl::StatusOr<std::vector<uint8_t>> ReadPng(const char* path, uint32_t format, png_image& image) {
  image = {.version = PNG_IMAGE_VERSION};
  if (png_image_begin_read_from_file(&image, path) == 0) return Invalid(image.message);
  image.format = format;
  std::vector<uint8_t> pixels(PNG_IMAGE_SIZE(image));
  if (png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr) == 0)
    return Invalid(image.message);
  return pixels;
}

absl::Status TimePng(const char* path) {
  png_image image;
  ASSIGN_OR_RETURN(const std::vector<uint8_t> rgb, ReadPng(path, PNG_FORMAT_RGB, image));
  std::vector<uint8_t> file(2 * rgb.size());
  size_t bytes = file.size();
  Clock::time_point start = Clock::now();
  if (png_image_write_to_memory(&image, file.data(), &bytes, 0, rgb.data(), 0, nullptr) == 0)
    return Invalid(image.message);
  std::cout << "libpng_seconds " << SecondsSince(start) << "\nlibpng_bytes " << bytes << "\n";

  ASSIGN_OR_RETURN(const std::vector<uint8_t> rgba, ReadPng(path, PNG_FORMAT_RGBA, image));
  const Raster raster{static_cast<int>(image.width), static_cast<int>(image.height)};
  bytes = 0;
  SetEncoderThreads(1);  // As libpng has.
  start = Clock::now();
  const auto encoder = MakePngEncoder(raster, "", [&](absl::string_view more) {
    bytes += more.size();
    return absl::OkStatus();
  });
  RETURN_IF_ERROR(encoder->Encode(rgba));
  std::cout << "own_seconds " << SecondsSince(start) << "\nown_bytes " << bytes << "\n";
  return absl::OkStatus();
}

// In strips of the size that a render gives.
absl::StatusOr<double> EncodingSeconds(const Image& image, Rows pixels) {
  constexpr size_t kStripRows = 256;
  v1::Output output;
  output.set_jpeg_quality(90);
  output.set_mipmaps(true);
  const size_t strip = kStripRows * image.raster.RowBytes();
  const Clock::time_point start = Clock::now();
  const auto encoder =
      MakeEncoder(image, output, "", [](absl::string_view) { return absl::OkStatus(); });
  for (size_t first = 0; first < pixels.size(); first += strip)
    RETURN_IF_ERROR(encoder->Encode(pixels.subspan(first, std::min(strip, pixels.size() - first))));
  return SecondsSince(start);
}

absl::Status TimeEncoders(const char* path) {
  using Output = v1::Output;
  png_image png;
  ASSIGN_OR_RETURN(const std::vector<uint8_t> rgba, ReadPng(path, PNG_FORMAT_RGBA, png));
  std::vector<float> linear(rgba.size());
  std::ranges::transform(rgba, linear.begin(), SrgbByteToLinear);
  const Rows floats(reinterpret_cast<const uint8_t*>(linear.data()), sizeof(float) * linear.size());
  const Raster bytes{static_cast<int>(png.width), static_cast<int>(png.height)};
  const Raster deep{bytes.width, bytes.height, 3, 32};
  const std::vector<std::pair<std::string, Image>> images = {
      {"PNG", {Output::COLOR, bytes, Output::PNG}},
      {"JPEG", {Output::COLOR, bytes, Output::JPEG}},
      {"EXR", {.map = Output::COLOR, .raster = deep, .format = Output::EXR, .half_floats = true}},
      {"BC1", {Output::COLOR, bytes, Output::DDS, Output::BC1}},
      {"BC7", {Output::COLOR, bytes, Output::KTX2, Output::BC7}}};
  for (const auto& [name, image] : images) {
    // The best of a few runs. They alternate, so that a busy spell on the machine meets both.
    constexpr int kRuns = 5;
    std::map<int, double> best;
    for (int run = 0; run < 2 * kRuns; ++run) {
      const int threads = 1 + run % 2;
      SetEncoderThreads(threads);
      ASSIGN_OR_RETURN(const double seconds,
                       EncodingSeconds(image, image.raster.bits == 32 ? floats : rgba));
      best[threads] = std::min(seconds, best.try_emplace(threads, seconds).first->second);
    }
    for (const auto& [threads, seconds] : best)
      std::cout << name << "_" << threads << " " << seconds << "\n";
  }
  return absl::OkStatus();
}

}  // namespace
}  // namespace gasworks

int main(int argc, char** argv) {
  const bool encoders = argc > 2 && std::string(argv[2]) == "encoders";
  const absl::Status status = argc == 1  ? gasworks::TimeStep()
                              : encoders ? gasworks::TimeEncoders(argv[1])
                                         : gasworks::TimePng(argv[1]);
  if (!status.ok()) std::cerr << "gasworks_baseline [PNG [encoders]]: " << status.message() << "\n";
  return status.ok() ? 0 : 1;
}
