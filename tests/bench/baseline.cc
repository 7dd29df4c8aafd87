// Prints what the plain method takes here: the seconds of one step on a 1024 cubemap, and the
// seconds and bytes of a PNG file written again, by libpng at its defaults and by our encoder.

#include <png.h>

#include <iostream>

#include "proto/support/status.h"
#include "server/export/encoder.h"
#include "server/gpu/storage.h"
#include "server/planet/sphere.h"

namespace gasworks {
namespace {

absl::Status TimeStep() {
  constexpr int kTimedSteps = 20;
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
                            gpu::Draw{{{"wind/resample.frag"}}, dot, {{"source", back}}},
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
  start = Clock::now();
  const auto encoder = MakePngEncoder(raster, "", [&](absl::string_view more) {
    bytes += more.size();
    return absl::OkStatus();
  });
  RETURN_IF_ERROR(encoder->Encode(rgba));
  std::cout << "own_seconds " << SecondsSince(start) << "\nown_bytes " << bytes << "\n";
  return absl::OkStatus();
}

}  // namespace
}  // namespace gasworks

int main(int argc, char** argv) {
  absl::Status status = gasworks::TimePng(argc == 2 ? argv[1] : "");
  if (status.ok()) status = gasworks::TimeStep();
  if (!status.ok()) std::cerr << "gasworks_baseline PNG: " << status.message() << "\n";
  return status.ok() ? 0 : 1;
}
