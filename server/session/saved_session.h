#pragma once

#include "gasworks/v1/service.pb.h"
#include "server/render/export_stream.h"
#include "server/store/compressed_blocks.h"
#include "server/store/store.h"

// A session as a file that any server of this or a later release can restore; see stored.proto.

namespace gasworks {

absl::Status SendSavedSession(const store::History& history, const Send<v1::ExportEvent>& send);

// A saved file as far as its checkpoint.
struct SavedHistory {
  int64_t step = 0;
  store::Journal journal;
  std::string recipe;  // The bytes that the journal ends with.
};

// Trusts nothing: the result is a history that a session of this server could have had. Fails with
// DATA_LOSS or INVALID_ARGUMENT.
absl::StatusOr<SavedHistory> ReadSavedHistory(const store::Source& source, const Caller& caller);

}  // namespace gasworks
