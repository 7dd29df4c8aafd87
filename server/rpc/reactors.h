#pragma once

#include <grpcpp/support/server_callback.h>

#include <future>
#include <stop_token>

#include "absl/status/status.h"

// gRPC's side of a call that is handled on another thread.

namespace gasworks {

// Turns cancellation and deadlines into a stop token, and deletes itself when gRPC is done with it.
template <typename Base>
class Reactor : public Base {
 public:
  std::stop_token Stop() const { return stop_.get_token(); }

  // The last use of the reactor. The two libraries number their codes alike.
  void End(const absl::Status& status) {
    this->Finish({static_cast<grpc::StatusCode>(status.code()), std::string(status.message())});
  }

 private:
  void OnCancel() override { stop_.request_stop(); }
  void OnDone() override { delete this; }

  std::stop_source stop_;
};

using UnaryReactor = Reactor<grpc::ServerUnaryReactor>;

template <typename Event>
class StreamReactor : public Reactor<grpc::ServerWriteReactor<Event>> {
 public:
  // Blocks until gRPC has taken the message, which is what holds a producer to its client's pace.
  absl::Status Write(const Event& event) {
    written_ = {};
    std::future<bool> ok = written_.get_future();
    this->StartWrite(&event);
    return ok.get() ? absl::OkStatus() : absl::CancelledError("the client has gone");
  }

 private:
  // Moved out first, because the writer may replace it as soon as it is set.
  void OnWriteDone(bool ok) override { std::promise<bool>(std::move(written_)).set_value(ok); }

  std::promise<bool> written_;
};

}  // namespace gasworks
