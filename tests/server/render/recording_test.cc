#include "server/render/recording.h"

#include <atomic>

#include "absl/synchronization/notification.h"
#include "proto/support/status.h"
#include "tests/support/testing.h"

namespace gasworks {
namespace {

constexpr uint32_t kEventCount = 50;

// Events of about 1000 bytes, numbered by their file.
absl::Status SendNumbered(const Send<v1::ExportEvent>& send) {
  v1::ExportEvent event;
  event.mutable_chunk()->set_data(std::string(1000, 'x'));
  for (uint32_t number = 0; number < kEventCount; ++number) {
    event.mutable_chunk()->set_file(number);
    RETURN_IF_ERROR(send(event));
  }
  return absl::OkStatus();
}

void ExpectAllEventsInOrder(Recording& recording) {
  uint32_t next = 0;
  Must(recording.Replay({}, [&](const v1::ExportEvent& event) {
    EXPECT_EQ(event.chunk().file(), next++);
    return absl::OkStatus();
  }));
  EXPECT_EQ(next, kEventCount);
}

TEST(Recording, EveryReaderGetsEverythingWhetherOrNotTheSpoolHasRoom) {
  for (const uint64_t room : {0, 10'000, 100'000}) {
    SpoolQuota quota("--cache-mib", room);
    std::atomic<int> renders = 0;
    {
      Recording recording({}, quota, [&](const Caller&, const Send<v1::ExportEvent>& send) {
        ++renders;
        return SendNumbered(send);
      });
      ExpectAllEventsInOrder(recording);
      EXPECT_EQ(renders, 1);
      ExpectAllEventsInOrder(recording);
      EXPECT_LE(recording.Bytes(), room);
      EXPECT_EQ(recording.CurrentState() == Recording::State::kComplete, room == 100'000);
    }
    EXPECT_EQ(renders, room == 100'000 ? 1 : 2);
    EXPECT_TRUE(quota.Take(room).ok()) << "all of the room is returned";
  }
}

TEST(Recording, RenderEndsWhenTheReaderThatTookItOverLeaves) {
  SpoolQuota quota("--cache-mib", 0);
  absl::Notification cancelled;
  Recording recording({}, quota, [&](const Caller&, const Send<v1::ExportEvent>& send) {
    absl::Status status = SendNumbered(send);
    if (absl::IsCancelled(status)) cancelled.Notify();
    return status;
  });
  EXPECT_TRUE(absl::IsAborted(
      recording.Replay({}, [](const v1::ExportEvent&) { return absl::AbortedError("gone"); })));
  EXPECT_TRUE(cancelled.WaitForNotificationWithTimeout(absl::Minutes(1)));
}

}  // namespace
}  // namespace gasworks
