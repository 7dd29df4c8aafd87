#include "server/image/srgb_converter.h"

#include <lcms2.h>

#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

namespace gasworks {
namespace {

using IccProfile = std::unique_ptr<void, cmsBool (*)(cmsHPROFILE)>;

cmsHTRANSFORM TransformToSrgb(ColorModel model, absl::string_view icc, unsigned channel_bytes) {
  if (icc.empty()) return nullptr;
  const IccProfile profile(cmsOpenProfileFromMem(icc.data(), icc.size()), cmsCloseProfile);
  const IccProfile srgb(cmsCreate_sRGBProfile(), cmsCloseProfile);
  if (!profile || !srgb) return nullptr;
  // Little CMS refuses a profile that does not match the format.
  cmsUInt32Number format = COLORSPACE_SH(PT_RGB) | CHANNELS_SH(3) | EXTRA_SH(1);
  if (model == ColorModel::kCmyk) format = COLORSPACE_SH(PT_CMYK) | CHANNELS_SH(4);
  if (model == ColorModel::kGrey && cmsGetColorSpace(profile.get()) == cmsSigGrayData)
    format = COLORSPACE_SH(PT_GRAY) | CHANNELS_SH(1) | EXTRA_SH(3);
  // Its look-up tables for these are too coarse for the shadows of a linear profile.
  const bool exact = model == ColorModel::kGrey || (model == ColorModel::kRgb && channel_bytes > 1);
  return cmsCreateTransform(profile.get(), format | BYTES_SH(channel_bytes), srgb.get(),
                            TYPE_RGBA_8, INTENT_PERCEPTUAL, exact ? cmsFLAGS_NOOPTIMIZE : 0);
}

glm::u8vec4 ToEightBits(glm::u8vec4 pixel) { return pixel; }
glm::u8vec4 ToEightBits(glm::u16vec4 pixel) { return (glm::ivec4(pixel) + 128) / 257; }

}  // namespace

template <typename Pixel>
SrgbConverter<Pixel>::SrgbConverter(ColorModel model, absl::string_view profile)
    : model_(model),
      transform_(TransformToSrgb(model, profile, sizeof(Pixel::x)), cmsDeleteTransform) {}

template <typename Pixel>
void SrgbConverter<Pixel>::Convert(std::span<const Pixel> pixels, glm::u8vec4* out) const {
  // This leaves the fourth channel of `out` alone.
  if (transform_) cmsDoTransform(transform_.get(), pixels.data(), out, pixels.size());
  const bool inks = model_ == ColorModel::kCmyk;
  for (size_t i = 0; i < pixels.size(); ++i) {
    const glm::u8vec4 pixel = ToEightBits(pixels[i]);
    if (!transform_) {
      out[i] = inks ? glm::u8vec4((255 - glm::ivec4(pixel)) * (255 - pixel.a) / 255) : pixel;
    }
    out[i].a = inks ? 255 : pixel.a;
  }
}

template class SrgbConverter<glm::u8vec4>;
template class SrgbConverter<glm::u16vec4>;

}  // namespace gasworks
