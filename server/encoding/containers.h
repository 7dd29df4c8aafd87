#pragma once

#include <string>
#include <vector>

#include "server/encoding/image.h"

// The headers of GPU texture files. Debian 12 has no library that writes either kind.

namespace gasworks {

// Followed by each face in turn, with its levels from the largest.
std::string DdsHeader(const Image& image, size_t levels);

// Followed by each level from the smallest, with its faces in turn, and each level padded in front
// to a multiple of Ktx2Alignment from the start of the file. `level_bytes` is largest first.
std::string Ktx2Header(const Image& image, const std::vector<uint64_t>& level_bytes);
uint64_t Ktx2Alignment(const Image& image);

inline uint64_t AlignedUp(uint64_t offset, uint64_t alignment) {
  return (offset + alignment - 1) / alignment * alignment;
}

// Little-endian 32-bit numbers.
std::string Words(std::initializer_list<uint64_t> words);

}  // namespace gasworks
