#pragma once

#include "server/render/export_stream.h"
#include "server/session/session.h"

namespace gasworks {

// One picture of a session, from within Session::WithState. The output is a Limits::CheckedPreview.
absl::StatusOr<v1::WatchEvent::Frame> Preview(const Backend& backend, const Session::State& now,
                                              const v1::Output& output, const Caller& caller);

// The session's next frame, or a heartbeat if it stays as it was `seen`.
absl::StatusOr<v1::WatchEvent> NextEvent(const Backend& backend, Session& session,
                                         const v1::Output& output,
                                         const std::optional<store::Version>& seen,
                                         const Caller& caller);

// Runs until the caller goes or the session ends.
absl::Status Watch(const Backend& backend, Session& session, const v1::Output& output,
                   double max_frames_per_second, const Caller& caller,
                   const Send<v1::WatchEvent>& send);

}  // namespace gasworks
