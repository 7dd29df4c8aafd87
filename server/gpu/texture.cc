#include "server/gpu/texture.h"

#include <glad/gl.h>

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

int64_t TextureShape::Bytes() const {
  return int64_t{width} * height * faces * ToGl(format).gpu_bytes;
}

unsigned Texture::GlTarget() const {
  if (shape_.table) return GL_TEXTURE_1D;
  return shape_.faces == kCubeFaces ? GL_TEXTURE_CUBE_MAP : GL_TEXTURE_2D;
}

unsigned Texture::GlName() const {
  if (object_.Empty()) {
    GLuint name = 0;
    glCreateTextures(GlTarget(), 1, &name);
    object_ = GlObject(name, [](GLuint old) { glDeleteTextures(1, &old); });
    if (shape_.table) {
      glTextureStorage1D(name, 1, ToGl(shape_.format).internal, shape_.width);
    } else {
      glTextureStorage2D(name, 1, ToGl(shape_.format).internal, shape_.width, shape_.height);
    }
    glTextureParameteri(name, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTextureParameteri(name, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
    glTextureParameteri(name, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTextureParameteri(name, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  }
  return object_.Name();
}

}  // namespace gasworks::gpu
