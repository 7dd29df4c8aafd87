#pragma once

#include <functional>

#include "gasworks/v1/service.pb.h"
#include "proto/support/checksum.h"
#include "server/render/backend.h"
#include "server/render/frame.h"

namespace gasworks {

// Hands a message to the client. May block while the client is slow, and fails once it has gone.
template <typename Event>
using Send = std::function<absl::Status(const Event&)>;

// Sends the chunks and the trailer of one file.
class FileSender {
 public:
  FileSender(const Send<v1::ExportEvent>& send, uint32_t number) : send_(send), number_(number) {}

  absl::Status Write(absl::string_view bytes);
  absl::Status End();

 private:
  absl::Status Flush();

  const Send<v1::ExportEvent>& send_;
  const uint32_t number_;
  Sha256 checksum_;
  uint64_t size_ = 0;
  std::string unsent_;
};

// Sends a plan's files as the events of a render or an export. Its arguments must outlive it.
class ExportStream {
 public:
  ExportStream(const Backend& backend, const Plan& plan, const Send<v1::ExportEvent>& send)
      : backend_(backend), plan_(plan), send_(send) {}

  absl::Status SendStarted(const v1::Recipe& recipe, uint64_t revision);

  // Sends only a change of stage, or of a hundredth or more.
  absl::Status SendProgress(v1::ExportEvent::Progress::Stage stage, double fraction);

  // Each strip goes as soon as it is drawn and its format allows. See DrawFrame.
  absl::Status SendFrame(uint32_t frame, Scene scene, const Caller& caller, int64_t reserved_bytes);

 private:
  absl::Status SendPart(uint32_t frame, size_t part, const Scene& scene, const Caller& caller,
                        int64_t reserved_bytes);

  const Backend& backend_;
  const Plan& plan_;
  const Send<v1::ExportEvent>& send_;
  std::pair<int, int> last_progress_;
};

}  // namespace gasworks
