#include "server/store/compressed_blocks.h"

#include <zstd.h>

#include <algorithm>
#include <bit>
#include <memory>

#include "proto/support/status.h"

namespace gasworks::store {
namespace {

constexpr size_t kLengthBytes = 4;

absl::Status CutShort() { return absl::DataLossError("it is cut short"); }

}  // namespace

std::string Compress(absl::string_view bytes, absl::string_view base) {
  const std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> context(ZSTD_createCCtx(),
                                                                   ZSTD_freeCCtx);
  if (!context) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  if (!base.empty()) {
    // Matches must reach across all of the base, which may hold large pictures.
    const auto window = static_cast<int>(std::bit_width(base.size() + bytes.size()));
    ZSTD_CCtx_setParameter(context.get(), ZSTD_c_windowLog, std::clamp(window, 10, 31));
    ZSTD_CCtx_setParameter(context.get(), ZSTD_c_enableLongDistanceMatching, 1);
    ZSTD_CCtx_refPrefix(context.get(), base.data(), base.size());
  }
  std::string frame(ZSTD_compressBound(bytes.size()), '\0');
  const size_t size =
      ZSTD_compress2(context.get(), frame.data(), frame.size(), bytes.data(), bytes.size());
  if (ZSTD_isError(size)) throw std::bad_alloc();  // With that much room, nothing else can fail.
  frame.resize(size);
  frame.shrink_to_fit();
  return frame;
}

absl::StatusOr<std::string> Decompress(absl::string_view frame, size_t largest,
                                       absl::string_view base) {
  const uint64_t size = ZSTD_getFrameContentSize(frame.data(), frame.size());
  if (size > largest) return Damaged();  // The codes for errors are huge numbers.
  const std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> context(ZSTD_createDCtx(),
                                                                   ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  ZSTD_DCtx_refPrefix(context.get(), base.data(), base.size());
  std::string bytes(size, '\0');
  if (ZSTD_decompressDCtx(context.get(), bytes.data(), size, frame.data(), frame.size()) != size)
    return Damaged();
  return bytes;
}

absl::Status WriteFrame(absl::string_view frame, const Sink& sink) {
  std::string length;
  for (size_t i = 0; i < kLengthBytes; ++i) length += static_cast<char>(frame.size() >> 8 * i);
  RETURN_IF_ERROR(sink(length));
  return sink(frame);
}

absl::StatusOr<std::string> ReadFrame(size_t largest, const Source& source) {
  ASSIGN_OR_RETURN(const std::string length, source(kLengthBytes));
  if (length.size() < kLengthBytes) return CutShort();
  size_t size = 0;
  for (size_t i = 0; i < kLengthBytes; ++i)
    size |= size_t{static_cast<uint8_t>(length[i])} << 8 * i;
  if (size > ZSTD_compressBound(largest)) return Damaged();
  ASSIGN_OR_RETURN(std::string frame, source(size));
  if (frame.size() < size) return CutShort();
  return frame;
}

absl::StatusOr<std::string> ReadBlock(size_t largest, const Source& source) {
  ASSIGN_OR_RETURN(const std::string frame, ReadFrame(largest, source));
  return Decompress(frame, largest);
}

absl::Status CopyAll(const Source& source, const Sink& sink) {
  while (true) {
    ASSIGN_OR_RETURN(const std::string piece, source(1 << 20));
    if (piece.empty()) return absl::OkStatus();
    RETURN_IF_ERROR(sink(piece));
  }
}

}  // namespace gasworks::store
