#include "server/image/decode.h"

#include <utility>

#include "absl/strings/match.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/image/alpha_guess.h"

namespace gasworks {
namespace {

thread_local std::stop_token decode_stop;

struct PictureFormat {
  size_t offset;  // Of the signature.
  absl::string_view signature;
  absl::StatusOr<Decoded> (*decode)(absl::string_view, const DecodeOptions&);
};

constexpr PictureFormat kPictureFormats[] = {
    {0, "\x89PNG", DecodePng},
    {0, "\xFF\xD8\xFF", DecodeJpeg},
    {8, "WEBP", DecodeWebp},
    // Either byte order, of TIFF and of BigTIFF.
    {0, {"II*\0", 4}, DecodeTiff},
    {0, {"MM\0*", 4}, DecodeTiff},
    {0, {"II+\0", 4}, DecodeTiff},
    {0, {"MM\0+", 4}, DecodeTiff},
};

absl::StatusOr<const PictureFormat*> FormatOfPicture(const v1::Image& image) {
  for (const PictureFormat& format : kPictureFormats) {
    if (absl::StartsWith(absl::ClippedSubstr(image.data(), format.offset), format.signature))
      return &format;
  }
  return Invalid(NameOf(image), " is not a PNG, JPEG, WebP or TIFF; convert it to one");
}

absl::Status CheckNotStopped() {
  return decode_stop.stop_requested() ? absl::CancelledError("the call was cancelled")
                                      : absl::OkStatus();
}

bool AlphaIsIgnored(const v1::Image& image, const Decoded& decoded) {
  if (image.alpha() != v1::Image::ALPHA_UNSPECIFIED) return image.alpha() == v1::Image::MASK;
  return image.version() > 1 &&
         GuessAlpha(decoded, {{{0, 0}, decoded.Size()}}) == v1::Image::MASK && !IsCutOut(decoded);
}

}  // namespace

std::string NameOf(const v1::Image& image) {
  return image.name().empty() ? "the picture" : Quoted(image.name());
}

absl::Status CheckSignature(const v1::Image& image) { return FormatOfPicture(image).status(); }

absl::StatusOr<Decoded> DecodeWhole(const v1::Image& image) {
  ASSIGN_OR_RETURN(const PictureFormat* format, FormatOfPicture(image));
  absl::StatusOr<Decoded> decoded =
      format->decode(image.data(), {.stop = decode_stop, .use_metadata = image.version() > 1});
  // First, as a stopped decoder reports a damaged file.
  RETURN_IF_ERROR(CheckNotStopped());
  RETURN_IF_ERROR(Prefixed(decoded.status(), NameOf(image), " "));
  return decoded;
}

absl::StatusOr<Picture> Decode(const v1::Image& image, glm::ivec2 max_size) {
  ASSIGN_OR_RETURN(Decoded decoded, DecodeWhole(image));
  if (AlphaIsIgnored(image, decoded)) {
    for (glm::u8vec4& pixel : decoded.stored.pixels) pixel.a = 255;
  }
  const Picture flat =
      Flattened(decoded.stored, UprightSize(max_size, decoded.orientation), decode_stop);
  RETURN_IF_ERROR(CheckNotStopped());
  return Upright(flat, decoded.orientation);
}

ScopedDecodeStop::ScopedDecodeStop(std::stop_token stop)
    : outer_(std::exchange(decode_stop, std::move(stop))) {}

ScopedDecodeStop::~ScopedDecodeStop() { decode_stop = std::move(outer_); }

}  // namespace gasworks
