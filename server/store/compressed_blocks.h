#pragma once

#include <functional>
#include <string>

#include "absl/status/statusor.h"

// Stored files are made of blocks: four bytes of length, lowest first, and a Zstandard frame with a
// checksum. Whatever is wrong with one is DATA_LOSS.

namespace gasworks::store {

inline absl::Status Damaged() { return absl::DataLossError("it is damaged"); }

// Gives the next `size` bytes of a file, or fewer at its end.
using Source = std::function<absl::StatusOr<std::string>(size_t size)>;
using Sink = std::function<absl::Status(absl::string_view)>;

// A frame costs next to nothing for what `bytes` shares with `base`, which is needed to decompress
// it.
std::string Compress(absl::string_view bytes, absl::string_view base = "");
absl::StatusOr<std::string> Decompress(absl::string_view frame, size_t largest,
                                       absl::string_view base = "");

absl::Status WriteFrame(absl::string_view frame, const Sink& sink);
absl::StatusOr<std::string> ReadFrame(size_t largest, const Source& source);

inline absl::Status WriteBlock(absl::string_view bytes, const Sink& sink) {
  return WriteFrame(Compress(bytes), sink);
}
absl::StatusOr<std::string> ReadBlock(size_t largest, const Source& source);

// Hands all that is left of `source` to `sink`.
absl::Status CopyAll(const Source& source, const Sink& sink);

}  // namespace gasworks::store
