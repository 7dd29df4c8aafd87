#include "server/session/sessions.h"

#include <random>
#include <thread>

#include "proto/support/status.h"
#include "server/session/session_export.h"
#include "server/session/watch.h"
#include "tests/support/real_gpu.h"

namespace gasworks {
namespace {

// Mostly for ThreadSanitizer: every kind of call at once, on a budget that forces sessions to disk.
TEST(Sessions, ConcurrentCallsLoseNoStepAndNoUpdate) {
  constexpr int kSessionCount = 6;
  constexpr int kThreads = 4;
  constexpr int kRounds = 20;
  Metrics metrics;
  const auto gpu = Must(gpu::Gpu::Start({.memory_budget_bytes = 5 << 20}, metrics));
  const Backend backend{*gpu, metrics, {}, {.checkpoint_seconds = 0.02, .idle_seconds = 0.1}};
  const auto store = Must(store::Store::Open({}, metrics));
  RecordCreator creator(backend, *store, "test");
  const auto sessions = Must(Sessions::Open(backend, *store, creator));
  std::vector<std::shared_ptr<Session>> all(kSessionCount);
  for (auto& session : all)
    session = Must(sessions->Create(RecipeOf("{}", {"gas_giant.resolution=32"}), "", {}));
  v1::Output small;
  small.set_width(16);
  small.set_antialias(false);
  small = Must(backend.limits.CheckedPreview(small));

  std::atomic<uint64_t> steps = 0;
  std::atomic<uint64_t> updates = 0;
  const auto act = [&](Session& session, uint32_t choice, const Caller& caller) -> absl::Status {
    switch (choice % 5) {
      case 0:
        RETURN_IF_ERROR(session.Step(5, "", caller));
        steps += 5;
        return absl::OkStatus();
      case 1:
        RETURN_IF_ERROR(session.Update({}, {"gas_giant.clouds.haze"}, "", caller).status());
        ++updates;
        return absl::OkStatus();
      case 2:
        return NextEvent(backend, session, small, std::nullopt, caller).status();
      case 3:
        return ExportSession(backend, *store, session, small, caller,
                             [](const v1::ExportEvent&) { return absl::OkStatus(); });
      default:
        ASSIGN_OR_RETURN(const auto copy, sessions->Fork(session, "", caller));
        copy->Play(1000, caller).IgnoreError();
        return sessions->Delete(copy->Name(), caller);
    }
  };
  {
    std::vector<std::jthread> threads(kThreads);
    for (int number = 0; number < kThreads; ++number) {
      threads[number] = std::jthread([&, number] {
        std::mt19937 random(number);
        for (int round = 0; round < kRounds; ++round) {
          Session& session = *all[random() % kSessionCount];
          const absl::Status status = act(session, random(), {.client = absl::StrCat(number)});
          EXPECT_TRUE(status.ok() || absl::IsResourceExhausted(status)) << status;
        }
      });
    }
  }
  EXPECT_GT(steps, 0);
  EXPECT_GT(updates, 0);
  for (const auto& session : all) {
    steps -= Must(session->Describe()).step();
    updates -= Must(session->Describe()).revision() - 1;
  }
  EXPECT_EQ(steps, 0);
  EXPECT_EQ(updates, 0);
  EXPECT_GT(metrics.checkpoints_written.Value(), 0);
}

}  // namespace
}  // namespace gasworks
