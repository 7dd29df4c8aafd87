#pragma once

#include <grpcpp/server_context.h>
#include <grpcpp/support/server_callback.h>

#include <atomic>
#include <future>
#include <optional>
#include <stop_token>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "absl/time/time.h"
#include "proto/support/retry_delay.h"

// gRPC's side of a call that is handled on another thread.

namespace gasworks {

// Turns cancellation and deadlines into a stop source, and deletes itself when gRPC is done with
// it.
template <typename Base>
class Reactor : public Base {
 public:
  // The call is cancelled if one read or write takes longer than `stall_timeout`.
  Reactor(grpc::CallbackServerContext& context, absl::Duration stall_timeout)
      : stall_timeout_(stall_timeout), context_(context) {}

  const std::stop_source& StopSource() const { return stop_; }

  // A stall cancels all of a call's threads, and any of them may be the first to say so.
  absl::Status Explained(absl::Status status) const {
    if (!stalled_ || !absl::IsCancelled(status)) return status;
    return absl::DeadlineExceededError("the client stalled for longer than --stall-seconds");
  }

  // Sends the status. The reactor must not be used afterwards.
  virtual void End(const absl::Status& status) {
    if (const auto delay = RetryDelayOf(status))
      context_.AddTrailingMetadata(kRetryDelayKey, absl::StrCat(delay->count()));
    // The two libraries number their codes alike.
    this->Finish({static_cast<grpc::StatusCode>(status.code()), std::string(status.message())});
  }

 protected:
  // Blocks until the read or write that `start` begins is done, and returns whether it succeeded.
  template <typename Start>
  absl::StatusOr<bool> Transfer(Start start) {
    transferred_ = {};
    std::future<bool> ok = transferred_.get_future();
    start();
    if (ok.wait_for(absl::ToChronoMilliseconds(stall_timeout_)) == std::future_status::ready)
      return ok.get();
    stalled_ = true;
    context_.TryCancel();
    ok.wait();
    return Explained(absl::CancelledError());
  }

  // The promise is moved out first, because the other thread may replace it as soon as it is set.
  void OnTransferDone(bool ok) { std::promise<bool>(std::move(transferred_)).set_value(ok); }

  const absl::Duration stall_timeout_;

 private:
  void OnCancel() override { stop_.request_stop(); }
  void OnDone() override { delete this; }

  grpc::CallbackServerContext& context_;
  std::stop_source stop_;
  std::atomic<bool> stalled_ = false;
  std::promise<bool> transferred_;
};

using UnaryReactor = Reactor<grpc::ServerUnaryReactor>;

template <typename Event>
class WriteReactor : public Reactor<grpc::ServerWriteReactor<Event>> {
 public:
  using Reactor<grpc::ServerWriteReactor<Event>>::Reactor;

  // Blocks until gRPC has taken the message, which gives the producer backpressure.
  absl::Status Write(const Event& event) {
    const absl::StatusOr<bool> ok = this->Transfer([&] { this->StartWrite(&event); });
    return ok.value_or(true) ? ok.status() : absl::CancelledError("the client has gone");
  }

 private:
  void OnWriteDone(bool ok) override { this->OnTransferDone(ok); }
};

template <typename Request>
class ReadReactor : public Reactor<grpc::ServerReadReactor<Request>> {
  using Base = Reactor<grpc::ServerReadReactor<Request>>;

 public:
  ReadReactor(grpc::CallbackServerContext& context, absl::Duration stall_timeout, bool proxied)
      : Base(context, stall_timeout), proxied_(proxied) {}

  // Returns false once there are no more messages.
  absl::StatusOr<bool> Read(Request& request) {
    return this->Transfer([&] { this->StartRead(&request); });
  }

  // gRPC resets a stream that it answers before the upload is over, and HAProxy then forwards the
  // reset without the answer. So behind a proxy, the rest of the upload is discarded first.
  void End(const absl::Status& status) override {
    if (!proxied_) return Base::End(status);
    pending_status_ = status;
    discard_until_ = absl::Now() + this->stall_timeout_;
    this->StartRead(&discarded_);
  }

 private:
  void OnReadDone(bool ok) override {
    if (!pending_status_) return this->OnTransferDone(ok);
    if (ok && absl::Now() < discard_until_) return this->StartRead(&discarded_);
    Base::End(*pending_status_);
  }

  const bool proxied_;
  std::optional<absl::Status> pending_status_;
  absl::Time discard_until_;
  Request discarded_;
};

}  // namespace gasworks
