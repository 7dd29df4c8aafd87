#include "server/render/recording.h"

#include <utility>

#include "absl/cleanup/cleanup.h"
#include "proto/support/status.h"
#include "server/render/guarded.h"
#include "server/sync/stoppable_lock.h"

namespace gasworks {

Recording::Recording(const Caller& payer, SpoolQuota& quota, Produce produce)
    : produce_(std::move(produce)),
      spool_(quota),
      producer_([this, payer](std::stop_token stop) { Run(payer.Until(std::move(stop))); }) {}

void Recording::Run(const Caller& caller) {
  const auto record = [&](const v1::ExportEvent& event) { return Record(event, caller); };
  const absl::Status status = Guarded([&] { return produce_(caller, record); });
  const absl::MutexLock lock(&mutex_);
  result_ = status;
}

absl::Status Recording::Record(const v1::ExportEvent& event, const Caller& caller) {
  Spool::Extents written;
  const bool spooled =
      CurrentState() == State::kRunning && spool_.Append(event.SerializeAsString(), written).ok();
  StoppableLock lock(&mutex_, caller.stop);
  if (spooled) {
    events_.push_back(written.front());
    return absl::OkStatus();
  }
  overflowed_ = true;
  next_overflow_ = event;
  lock.Await([this]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) { return !next_overflow_; });
  return caller.StillWaiting();
}

absl::Status Recording::Replay(const Caller& caller, const Send<v1::ExportEvent>& send) {
  size_t sent = 0;
  size_t sent_but_progress = 0;
  bool take_over = false;
  for (;; ++sent) {
    Spool::Extent extent;
    {
      StoppableLock lock(&mutex_, caller.stop);
      lock.Await([&]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) {
        return sent < events_.size() || overflowed_ || result_;
      });
      RETURN_IF_ERROR(caller.StillWaiting());
      if (sent == events_.size()) {
        if (!overflowed_) return result_.value_or(absl::OkStatus());
        take_over = !std::exchange(taken_over_, true);
        break;
      }
      extent = events_[sent];
    }
    ASSIGN_OR_RETURN(const std::string bytes, spool_.Read(extent));
    v1::ExportEvent event;
    if (!event.ParseFromString(bytes)) return absl::InternalError("a temporary file was damaged");
    RETURN_IF_ERROR(send(event));
    if (!event.has_progress()) ++sent_but_progress;
  }
  if (take_over) return SendOverflow(caller, send);
  size_t produced = 0;
  return produce_(caller, [&](const v1::ExportEvent& event) {
    const bool repeated = produced < sent_but_progress;
    if (!event.has_progress()) ++produced;
    return repeated ? absl::OkStatus() : send(event);
  });
}

absl::Status Recording::SendOverflow(const Caller& caller, const Send<v1::ExportEvent>& send) {
  const absl::Cleanup nobody_else_reads = [this] { producer_.request_stop(); };
  while (true) {
    v1::ExportEvent event;
    {
      StoppableLock lock(&mutex_, caller.stop);
      lock.Await([this]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) { return next_overflow_ || result_; });
      RETURN_IF_ERROR(caller.StillWaiting());
      if (!next_overflow_) return result_.value_or(absl::OkStatus());
      event = *std::move(next_overflow_);
      next_overflow_.reset();
    }
    RETURN_IF_ERROR(send(event));
  }
}

Recording::State Recording::CurrentState() const {
  const absl::MutexLock lock(&mutex_);
  if (overflowed_ || (result_ && !result_->ok())) return State::kFailedOrOverflowed;
  return result_ ? State::kComplete : State::kRunning;
}

uint64_t Recording::Bytes() const {
  const absl::MutexLock lock(&mutex_);
  return Spool::SizeOf(events_);
}

}  // namespace gasworks
