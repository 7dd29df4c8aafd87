#include "server/gpu/storage.h"

#include "proto/support/status.h"

namespace gasworks::gpu {

absl::Status Storage::Reserve(const Caller& caller) {
  int64_t bytes = 0;
  for (const Texture& texture : textures_) bytes += texture.OwnBytes();
  ASSIGN_OR_RETURN(reservation_, gpu_.Memory().Reserve(bytes, caller.owner));
  return absl::OkStatus();
}

}  // namespace gasworks::gpu
