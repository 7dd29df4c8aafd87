#pragma once

#include <grpcpp/server_context.h>
#include <grpcpp/support/server_callback.h>

#include <future>
#include <stop_token>

#include "absl/status/statusor.h"
#include "server/telemetry/metrics.h"

// gRPC's side of a call that is handled on another thread.

namespace gasworks {

// Turns cancellation and deadlines into a stop source, and deletes itself when gRPC is done with
// it.
template <typename Base>
class Reactor : public Base {
 public:
  // A client that moves no message for `patience` is cut off.
  Reactor(grpc::CallbackServerContext& context, Seconds patience)
      : context_(context), patience_(patience) {}

  const std::stop_source& Stop() const { return stop_; }

  // The last use of the reactor. The two libraries number their codes alike.
  void End(const absl::Status& status) {
    this->Finish({static_cast<grpc::StatusCode>(status.code()), std::string(status.message())});
  }

 protected:
  // Whether the read or write that `start` begins went through.
  template <typename Start>
  absl::StatusOr<bool> Transfer(Start start) {
    moved_ = {};
    std::future<bool> ok = moved_.get_future();
    start();
    if (ok.wait_for(patience_) == std::future_status::ready) return ok.get();
    context_.TryCancel();
    ok.wait();
    return absl::DeadlineExceededError("the client stalled for longer than --stall-seconds");
  }

  // Moved out first, because the other thread may replace it as soon as it is set.
  void Transferred(bool ok) { std::promise<bool>(std::move(moved_)).set_value(ok); }

 private:
  void OnCancel() override { stop_.request_stop(); }
  void OnDone() override { delete this; }

  grpc::CallbackServerContext& context_;
  const Seconds patience_;
  std::stop_source stop_;
  std::promise<bool> moved_;
};

using UnaryReactor = Reactor<grpc::ServerUnaryReactor>;

template <typename Event>
class WriteReactor : public Reactor<grpc::ServerWriteReactor<Event>> {
 public:
  using Reactor<grpc::ServerWriteReactor<Event>>::Reactor;

  // Blocks until gRPC has taken the message, which is what holds a producer to its client's pace.
  absl::Status Write(const Event& event) {
    const absl::StatusOr<bool> ok = this->Transfer([&] { this->StartWrite(&event); });
    return ok.value_or(true) ? ok.status() : absl::CancelledError("the client has gone");
  }

 private:
  void OnWriteDone(bool ok) override { this->Transferred(ok); }
};

template <typename Request>
class ReadReactor : public Reactor<grpc::ServerReadReactor<Request>> {
 public:
  using Reactor<grpc::ServerReadReactor<Request>>::Reactor;

  // False once there are no more.
  absl::StatusOr<bool> Read(Request& request) {
    return this->Transfer([&] { this->StartRead(&request); });
  }

 private:
  void OnReadDone(bool ok) override { this->Transferred(ok); }
};

}  // namespace gasworks
