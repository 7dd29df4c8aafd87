#include "server/render/recording.h"

#include "proto/support/status.h"
#include "server/render/guarded.h"

namespace gasworks {

Recording::Recording(const Caller& payer, Produce produce)
    : producer_([this, payer, produce = std::move(produce)](std::stop_token stop) {
        const Caller caller = payer.Until(std::move(stop));
        const absl::Status status = Guarded(
            [&] { return produce(caller, [this](const auto& event) { return Record(event); }); });
        const std::lock_guard lock(mutex_);
        result_ = status;
        grown_.notify_all();
      }) {}

absl::Status Recording::Record(const v1::ExportEvent& event) {
  Spool::Extents written;
  RETURN_IF_ERROR(spool_.Append(event.SerializeAsString(), written));
  const std::lock_guard lock(mutex_);
  events_.push_back(written.front());
  grown_.notify_all();
  return absl::OkStatus();
}

absl::Status Recording::Replay(const Caller& caller, const Send<v1::ExportEvent>& send) {
  for (size_t next = 0;; ++next) {
    std::unique_lock lock(mutex_);
    grown_.wait(lock, caller.stop, [&] { return next < events_.size() || result_; });
    RETURN_IF_ERROR(caller.StillWaiting());
    if (next == events_.size()) return result_.value_or(absl::OkStatus());
    const Spool::Extent extent = events_[next];
    lock.unlock();
    ASSIGN_OR_RETURN(const std::string bytes, spool_.Read(extent));
    v1::ExportEvent event;
    if (!event.ParseFromString(bytes)) return absl::InternalError("a temporary file was damaged");
    RETURN_IF_ERROR(send(event));
  }
}

std::optional<absl::Status> Recording::Result() const {
  const std::lock_guard lock(mutex_);
  return result_;
}

uint64_t Recording::Bytes() const {
  const std::lock_guard lock(mutex_);
  return Spool::SizeOf(events_);
}

}  // namespace gasworks
