#pragma once

#include <functional>

#include "absl/status/statusor.h"
#include "gasworks/v1/service.pb.h"
#include "server/planet/surface.h"
#include "server/session/backend.h"

// Draws and encodes a surface. Every `output` here has been through Limits.

namespace gasworks {

// Hands a message to the client. May block while the client is slow, and fails once it has gone.
template <typename Event>
using Send = std::function<absl::Status(const Event&)>;

absl::Status SendStarted(const Send<v1::ExportEvent>& send, const v1::Recipe& recipe,
                         uint64_t revision);

// Sends progress in steps of a hundredth, however often it is told.
class ProgressSender {
 public:
  ProgressSender(const Send<v1::ExportEvent>& send, v1::ExportEvent::Progress::Stage stage)
      : send_(send), stage_(stage) {}

  absl::Status operator()(double fraction);

 private:
  const Send<v1::ExportEvent>& send_;
  v1::ExportEvent::Progress::Stage stage_;
  int percent_ = -1;
};

// Sends the surface of `recipe` as a file, each strip as soon as it is drawn.
absl::Status SendFile(const Backend& backend, const Surface& surface, const v1::Recipe& recipe,
                      const v1::Output& output, const Caller& caller,
                      const Send<v1::ExportEvent>& send);

// A frame with everything but its revision.
absl::StatusOr<v1::WatchEvent::Frame> DrawFrame(const Backend& backend, const Surface& surface,
                                                int64_t step, const v1::Output& output,
                                                const Caller& caller);

}  // namespace gasworks
