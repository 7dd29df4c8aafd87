#include <webp/decode.h>
#include <webp/demux.h>

#include <algorithm>
#include <memory>

#include "proto/support/status.h"
#include "server/image/decoders.h"
#include "server/image/srgb_converter.h"

namespace gasworks {
namespace {

absl::Status DamagedWebp(bool cut_short) {
  return Invalid("is a damaged WebP", cut_short ? ": the file ends too soon" : "");
}

// Empty if there is none.
absl::string_view WebpChunk(const WebPDemuxer& container, const char* name) {
  WebPChunkIterator found{};
  WebPDemuxGetChunk(&container, name, 1, &found);
  return ViewOfBytes(found.chunk.bytes, found.chunk.size);
}

// A little at a time, so as to see a stop.
VP8StatusCode DecodeWebpFrame(const WebPData& frame, const std::stop_token& stop,
                              Picture& picture) {
  constexpr size_t kStepBytes = 1 << 16;
  constexpr int kPixelBytes = sizeof(glm::u8vec4);
  const std::unique_ptr<WebPIDecoder, void (*)(WebPIDecoder*)> decoder(
      WebPINewRGB(MODE_RGBA, &picture.pixels[0].r, picture.pixels.size() * kPixelBytes,
                  picture.width * kPixelBytes),
      WebPIDelete);
  VP8StatusCode status = VP8_STATUS_SUSPENDED;
  size_t given = 0;
  while (status == VP8_STATUS_SUSPENDED && given < frame.size && !stop.stop_requested()) {
    given = std::min(given + kStepBytes, frame.size);
    status = WebPIUpdate(decoder.get(), frame.bytes, given);
  }
  return status;
}

}  // namespace

// Of an animation, the first frame.
absl::StatusOr<Decoded> DecodeWebp(absl::string_view file, const DecodeOptions& options) {
  const WebPData data{UnsignedBytes(file), file.size()};
  WebPDemuxState state = WEBP_DEMUX_PARSE_ERROR;
  const std::unique_ptr<WebPDemuxer, void (*)(WebPDemuxer*)> container(
      WebPDemuxPartial(&data, &state), WebPDemuxDelete);
  WebPIterator frame{};
  if (!container || !WebPDemuxGetFrame(container.get(), 1, &frame) || !frame.complete)
    return DamagedWebp(state != WEBP_DEMUX_PARSE_ERROR && state != WEBP_DEMUX_DONE);
  ASSIGN_OR_RETURN(Decoded decoded, AllocatePicture(frame.width, frame.height, options.stop));
  const VP8StatusCode status = DecodeWebpFrame(frame.fragment, options.stop, decoded.stored);
  if (status != VP8_STATUS_OK) return DamagedWebp(status == VP8_STATUS_SUSPENDED);

  const SrgbConverter<glm::u8vec4> converter(ColorModel::kRgb, WebpChunk(*container, "ICCP"));
  for (int y = 0; y < frame.height && !options.stop.stop_requested(); ++y)
    converter.Convert(decoded.stored.Row(y), decoded.stored.Row(y).data());
  decoded.orientation = ExifOrientation(WebpChunk(*container, "EXIF"));
  return decoded;
}

}  // namespace gasworks
