#pragma once

#include <cstdint>

#include "server/gpu/fence.h"
#include "server/gpu/gl_object.h"

namespace gasworks::gpu {

enum class Format {
  kRgba8,
  kSrgba8,   // Read as linear light.
  kRgba16,   // Fixed point: keeps the small repeated increments that half floats lose.
  kRgba16F,  // Moved to and from the CPU as 32-bit floats.
  kRgba32F,
  kR32F,
};

struct TextureShape {
  Format format;
  int width;
  int height;
  int faces = 1;  // 6 for a cubemap, and a multiple of that for an array of them.
  bool table = false;
  bool tile = false;

  int64_t Bytes() const;
};

inline constexpr int kCubeFaces = 6;

inline TextureShape Cube(Format format, int side, int count = 1) {
  return {format, side, side, count * kCubeFaces};
}

// A sampler1D, which reads half as many texels as a sampler2D of one row.
inline TextureShape Table(Format format, int entries) { return {format, entries, 1, 1, true}; }

// A square that repeats, with mipmaps that follow every upload and copy. Its side is a power of 2.
inline TextureShape Tile(Format format, int side) { return {format, side, side, 1, false, true}; }

// How OpenGL names a format, and how its texels look on the CPU.
struct GlFormat {
  unsigned internal;
  unsigned channels;
  unsigned type;
  int gpu_bytes;
  int cpu_bytes;
};
GlFormat ToGl(Format format);
// With texels on the CPU just as they are on the GPU.
GlFormat ToGlPacked(Format format);

// For a texture of this thread's context.
void SetFiltering(unsigned name, const TextureShape& shape);

// A copy of a texture on its way to the CPU, in a pixel buffer. That is system memory.
struct Readback {
  GlObject buffer;
  Fence filled;
};

// A table, a 2D texture or a cubemap, filtered linearly. It is only a description until
// the GPU thread first uses it, so any thread may make one and record commands on it.
class Texture {
 public:
  explicit Texture(TextureShape shape) : shape_(shape) {}
  // One cubemap of an array, in the array's own memory.
  Texture(const Texture* array, int index);

  int64_t OwnBytes() const { return array_ == nullptr ? shape_.Bytes() : 0; }
  const TextureShape& Shape() const { return shape_; }
  int Side() const { return shape_.width; }

  // Allocates on the first call. GPU thread only.
  unsigned GlName() const;
  unsigned GlTarget() const;
  // GPU thread only.
  Readback& GlReadback() const { return readback_; }

 private:
  unsigned Allocate() const;

  TextureShape shape_;
  const Texture* array_ = nullptr;
  int index_ = 0;
  mutable GlObject object_;
  mutable Readback readback_;
};

}  // namespace gasworks::gpu
