#include "server/gpu/storage.h"

#include "proto/support/status.h"

namespace gasworks::gpu {

int64_t Storage::Bytes() const {
  int64_t bytes = 0;
  for (const Texture& texture : textures_) bytes += texture.OwnBytes();
  return bytes;
}

absl::Status Storage::Reserve(const Caller& caller) {
  ASSIGN_OR_RETURN(reservation_, gpu_.Memory().Reserve(Bytes(), caller));
  return absl::OkStatus();
}

}  // namespace gasworks::gpu
