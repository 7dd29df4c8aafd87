#include "server/store/journal.h"

#include "proto/support/status.h"
#include "server/store/compressed_blocks.h"

namespace gasworks::store {

absl::Status JournalReader::Next(const std::string& entry) {
  ASSIGN_OR_RETURN(bytes_, Decompress(entry, kLargestRecipe, bytes_));
  return absl::OkStatus();
}

absl::StatusOr<v1::Recipe> JournalReader::Recipe() const { return ParseRecipe(bytes_); }

absl::StatusOr<v1::Recipe> ParseRecipe(const std::string& bytes) {
  v1::Recipe recipe;
  if (!recipe.ParseFromString(bytes)) return absl::DataLossError("its recipe is damaged");
  return recipe;
}

}  // namespace gasworks::store
