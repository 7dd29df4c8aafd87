#include "server/gpu/storage.h"

#include "proto/support/status.h"

namespace gasworks::gpu {

int64_t Storage::Bytes() const {
  int64_t bytes = 0;
  for (const Texture& texture : textures_) bytes += texture.OwnBytes();
  return bytes;
}

absl::Status Storage::Reserve(const Caller& caller) {
  const int64_t bytes = Bytes();
  if (bytes == reserved_bytes_) return absl::OkStatus();
  ASSIGN_OR_RETURN(auto reservation, gpu_.Memory().Reserve(bytes - reserved_bytes_, caller));
  reservations_.push_back(std::move(reservation));
  reserved_bytes_ = bytes;
  return absl::OkStatus();
}

}  // namespace gasworks::gpu
