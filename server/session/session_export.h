#pragma once

#include "server/render/export_stream.h"
#include "server/session/session.h"

namespace gasworks {

// The session as it is now, for use while it goes on.
absl::StatusOr<store::History> HistoryOf(store::Store& store, Session& session,
                                         const Caller& caller);

// Draws from a copy, so that the session goes on however long the client takes to read.
absl::Status ExportSession(const Backend& backend, store::Store& store, Session& session,
                           const v1::Output& output, const Caller& caller,
                           const Send<v1::ExportEvent>& send);

}  // namespace gasworks
