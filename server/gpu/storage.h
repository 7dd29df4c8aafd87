#pragma once

#include <cstdint>
#include <deque>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "server/gpu/gpu.h"
#include "server/gpu/texture.h"

namespace gasworks::gpu {

// The textures of one owner and the budget that pays for them. Declare them all, then Reserve
// before running any command on them, unless a wider reservation covers them.
class Storage {
 public:
  explicit Storage(Gpu& gpu) : gpu_(gpu) {}
  Storage(const Storage&) = delete;
  Storage& operator=(const Storage&) = delete;
  ~Storage() { gpu_.Delete(std::move(textures_)); }

  // Valid for the life of the storage.
  const Texture* Declare(TextureShape shape) { return &textures_.emplace_back(shape); }
  const Texture* DeclarePart(const Texture* array, int index) {
    return &textures_.emplace_back(array, index);
  }

  int64_t Bytes() const;
  // For those that have been declared since the last time.
  absl::Status Reserve(const Caller& caller);

 private:
  Gpu& gpu_;
  std::deque<Texture> textures_;
  std::vector<MemoryBudget::Reservation> reservations_;
  int64_t reserved_bytes_ = 0;
};

}  // namespace gasworks::gpu
