#pragma once

#include <stop_token>

#include "server/store/compressed_blocks.h"
#include "server/store/store.h"

namespace gasworks::store {

// Writes a tar file of a state directory that has every change acknowledged before the call, while
// the store is in use. The store must not be Shared.
absl::Status WriteBackup(Store& store, const std::stop_token& stop, const Sink& sink);

}  // namespace gasworks::store
