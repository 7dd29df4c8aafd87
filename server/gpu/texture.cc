#include "server/gpu/texture.h"

#include <glad/gl.h>

#include <bit>

namespace gasworks::gpu {

GlFormat ToGl(Format format) {
  switch (format) {
    case Format::kRgba8:
      return {GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE, 4, 4};
    case Format::kSrgba8:
      return {GL_SRGB8_ALPHA8, GL_RGBA, GL_UNSIGNED_BYTE, 4, 4};
    case Format::kRgba16:
      return {GL_RGBA16, GL_RGBA, GL_UNSIGNED_SHORT, 8, 8};
    case Format::kRgba16F:
      return {GL_RGBA16F, GL_RGBA, GL_FLOAT, 8, 16};
    case Format::kRgba32F:
      return {GL_RGBA32F, GL_RGBA, GL_FLOAT, 16, 16};
    case Format::kR32F:
      return {GL_R32F, GL_RED, GL_FLOAT, 4, 4};
  }
  __builtin_unreachable();
}

GlFormat ToGlPacked(Format format) {
  GlFormat gl = ToGl(format);
  if (format == Format::kRgba16F) gl.type = GL_HALF_FLOAT;
  gl.cpu_bytes = gl.gpu_bytes;
  return gl;
}

void SetFiltering(unsigned name, const TextureShape& shape) {
  glTextureParameteri(name, GL_TEXTURE_MIN_FILTER,
                      shape.tile ? GL_LINEAR_MIPMAP_LINEAR : GL_LINEAR);
  glTextureParameteri(name, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
  const GLint wrap = shape.tile ? GL_REPEAT : GL_CLAMP_TO_EDGE;
  glTextureParameteri(name, GL_TEXTURE_WRAP_S, wrap);
  glTextureParameteri(name, GL_TEXTURE_WRAP_T, wrap);
}

int64_t TextureShape::Bytes() const {
  const int64_t largest_level = int64_t{width} * height * faces * ToGl(format).gpu_bytes;
  return tile ? largest_level * 4 / 3 : largest_level;
}

Texture::Texture(const Texture* array, int index)
    : shape_(Cube(array->shape_.format, array->Side())), array_(array), index_(index) {}

unsigned Texture::GlTarget() const {
  if (shape_.table) return GL_TEXTURE_1D;
  if (shape_.faces == 1) return GL_TEXTURE_2D;
  return shape_.faces == kCubeFaces ? GL_TEXTURE_CUBE_MAP : GL_TEXTURE_CUBE_MAP_ARRAY;
}

unsigned Texture::Allocate() const {
  const GLenum format = ToGl(shape_.format).internal;
  GLuint name = 0;
  if (array_ != nullptr) {
    glGenTextures(1, &name);
    glTextureView(name, GlTarget(), array_->GlName(), format, 0, 1, index_ * kCubeFaces,
                  kCubeFaces);
    return name;
  }
  glCreateTextures(GlTarget(), 1, &name);
  if (shape_.table) {
    glTextureStorage1D(name, 1, format, shape_.width);
  } else if (shape_.faces > kCubeFaces) {
    glTextureStorage3D(name, 1, format, shape_.width, shape_.height, shape_.faces);
  } else {
    const auto levels = shape_.tile ? std::bit_width(static_cast<unsigned>(shape_.width)) : 1U;
    glTextureStorage2D(name, static_cast<GLsizei>(levels), format, shape_.width, shape_.height);
  }
  return name;
}

unsigned Texture::GlName() const {
  if (object_.Empty()) {
    const GLuint name = Allocate();
    object_ = GlObject(name, [](GLuint old) { glDeleteTextures(1, &old); });
    SetFiltering(name, shape_);
  }
  return object_.Name();
}

}  // namespace gasworks::gpu
