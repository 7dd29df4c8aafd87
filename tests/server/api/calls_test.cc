#include "server/api/calls.h"

#include <atomic>
#include <future>
#include <list>

#include "absl/synchronization/notification.h"
#include "proto/support/retry_delay.h"
#include "tests/support/testing.h"

namespace gasworks {
namespace {

using ::testing::HasSubstr;

constexpr double kLongerThanAnyTest = 1000;

// A call whose work goes on until it is released or cancelled.
struct HeldCall {
  absl::Status Result() const { return result.get(); }
  absl::Status Release() {
    released.request_stop();
    return Result();
  }

  Call call;
  absl::Notification started;
  std::stop_source released;
  std::promise<absl::Status> finished;
  std::shared_future<absl::Status> result = finished.get_future();
};

class Admission : public ::testing::Test {
 protected:
  ~Admission() override {
    for (HeldCall& held : held_) held.Release().IgnoreError();
  }

  void Limit(const AdmissionLimits& limits) { calls_.emplace(limits, metrics_); }

  HeldCall& Start(Call call = {}) {
    HeldCall& held = held_.emplace_back();
    held.call = std::move(call);
    const auto work = [&held](Call& running) {
      held.started.Notify();
      absl::Notification over;
      const std::stop_callback on_cancel(running.stop.get_token(),
                                         [&] { held.released.request_stop(); });
      const std::stop_callback on_release(held.released.get_token(), [&] { over.Notify(); });
      over.WaitForNotification();
      return running.stop.stop_requested() ? absl::CancelledError() : absl::OkStatus();
    };
    calls_->Run(held.call, work, [&held](const absl::Status& status) {
      std::promise<absl::Status>(std::move(held.finished)).set_value(status);
    });
    return held;
  }

  int Running() { return static_cast<int>(metrics_.calls_in_flight.Value()); }
  int Queued() { return static_cast<int>(metrics_.calls_queued.Value()); }

  Metrics metrics_;
  std::list<HeldCall> held_;
  std::optional<Calls> calls_;
};

TEST_F(Admission, QueuedCallsStartInOrderOfArrival) {
  Limit({.max_calls = 1, .max_queued_calls = 2, .queue_seconds = kLongerThanAnyTest});
  HeldCall& first = Start();
  HeldCall& second = Start();
  HeldCall& third = Start();
  EXPECT_EQ(std::pair(Running(), Queued()), std::pair(1, 2));
  Must(first.Release());
  second.started.WaitForNotification();
  EXPECT_FALSE(third.started.HasBeenNotified());
  Must(second.Release());
  Must(third.Release());
  EXPECT_EQ(std::pair(Running(), Queued()), std::pair(0, 0));
}

TEST_F(Admission, FullQueueRefusesAtOnceWithARetryDelay) {
  Limit({.max_calls = 1, .max_queued_calls = 1, .queue_seconds = kLongerThanAnyTest});
  Start();
  Start();
  const absl::Status refusal = Start().Result();
  EXPECT_TRUE(absl::IsResourceExhausted(refusal));
  EXPECT_THAT(ErrorOf(refusal), HasSubstr("--max-calls of 1"));
  EXPECT_EQ(RetryDelayOf(refusal), std::chrono::seconds(1));
}

TEST_F(Admission, RetryDelayGrowsWithTheLengthOfRecentCalls) {
  Limit({.max_calls = 1});
  Must(Start({.start = Clock::now() - std::chrono::seconds(100)}).Release());
  Start();
  EXPECT_GT(RetryDelayOf(Start().Result()), std::chrono::seconds(5));
}

TEST_F(Admission, CallThatWaitsTooLongIsRefusedAndNeverRuns) {
  Limit({.max_calls = 1, .max_queued_calls = 1, .queue_seconds = 0.01});
  HeldCall& running = Start();
  HeldCall& late = Start();
  EXPECT_TRUE(RetryDelayOf(late.Result()).has_value());
  Must(running.Release());
  EXPECT_FALSE(late.started.HasBeenNotified());
}

TEST_F(Admission, CancelledCallLeavesTheQueue) {
  Limit({.max_calls = 1, .max_queued_calls = 1, .queue_seconds = kLongerThanAnyTest});
  Start();
  HeldCall& queued = Start();
  queued.call.stop.request_stop();
  EXPECT_TRUE(absl::IsCancelled(queued.Result()));
  EXPECT_EQ(std::pair(Running(), Queued()), std::pair(1, 0));
}

TEST_F(Admission, ClientAtItsLimitNeitherFillsTheQueueNorDelaysOthers) {
  Limit({.max_calls = 2,
         .client_calls = 1,
         .max_queued_calls = 8,
         .queue_seconds = kLongerThanAnyTest});
  Start({.owner = "greedy"});
  Start({.owner = "greedy"});
  EXPECT_THAT(ErrorOf(Start({.owner = "greedy"}).Result()), HasSubstr("--client-calls of 1"));
  Must(Start({.owner = "modest"}).Release());
  EXPECT_EQ(std::pair(Running(), Queued()), std::pair(1, 1));
}

TEST_F(Admission, RevokedTokenEndsItsRunningAndQueuedCallsOnly) {
  Limit({.max_calls = 2, .max_queued_calls = 1, .queue_seconds = kLongerThanAnyTest});
  std::atomic<bool> valid = true;
  const auto authenticate = [&] {
    return valid ? absl::OkStatus() : absl::UnauthenticatedError("revoked");
  };
  HeldCall& other = Start();
  HeldCall& running = Start({.authenticate = authenticate});
  HeldCall& queued = Start({.authenticate = authenticate});
  EXPECT_FALSE(calls_->CancelUnauthenticated());
  valid = false;
  EXPECT_TRUE(calls_->CancelUnauthenticated());
  for (const HeldCall* held : {&running, &queued, &Start({.authenticate = authenticate})})
    EXPECT_EQ(ErrorOf(held->Result()), "revoked");
  Must(other.Release());
}

TEST_F(Admission, DrainEndsWatchesAndQueuedCallsAndWaitsForTheRest) {
  Limit({.max_calls = 2, .max_queued_calls = 1, .queue_seconds = kLongerThanAnyTest});
  HeldCall& render = Start();
  HeldCall& watch = Start({.is_watch = true});
  HeldCall& queued = Start();
  const auto drained =
      std::async(std::launch::async, [&] { calls_->Drain(absl::InfiniteDuration()); });
  EXPECT_TRUE(absl::IsUnavailable(watch.Result()));
  EXPECT_TRUE(absl::IsUnavailable(queued.Result()));
  EXPECT_TRUE(absl::IsUnavailable(Start().Result()));
  Must(render.Release());
}

}  // namespace
}  // namespace gasworks
