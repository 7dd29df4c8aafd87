#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "gasworks/v1/recipe.pb.h"

namespace gasworks::store {

// Every recipe that a session has had, resolved, with `steps` at the step where it took effect.
// Simulating them in turn gives the session exactly, so checkpoints only save time. Each entry is
// its recipe's bytes, compressed against those of the one before. An entry with no `steps` has
// settled the planet: it holds from the start, as if there were none before it.
using Journal = std::vector<std::string>;

inline constexpr size_t kLargestRecipe = size_t{128} << 20;
inline constexpr int64_t kLargestJournal = int64_t{256} << 20;

// What an entry takes up in the database, at most.
inline int64_t StoredBytes(const std::string& entry) { return std::ssize(entry) + 128; }

// Takes a journal's entries in order.
class JournalReader {
 public:
  absl::Status Next(const std::string& entry);

  // After the entries so far.
  const std::string& Bytes() const { return bytes_; }
  absl::StatusOr<v1::Recipe> Recipe() const;

 private:
  std::string bytes_;
};

absl::StatusOr<v1::Recipe> ParseRecipe(const std::string& bytes);

}  // namespace gasworks::store
