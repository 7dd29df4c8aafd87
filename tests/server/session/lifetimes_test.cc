#include <atomic>
#include <future>
#include <thread>

#include "server/session/sessions.h"
#include "tests/support/real_gpu.h"
#include "tests/support/temporary_folder.h"

namespace gasworks {
namespace {

constexpr absl::Duration kDay = absl::Hours(24);

// Sessions with the default lifetimes, on a clock that moves only when told.
class SessionsOverTime : public ::testing::Test {
 protected:
  SessionsOverTime() { Start(); }

  void Start() {
    store_ = Must(store::Store::Open({folder_.Path()}, metrics_));
    creator_.emplace(backend_, *store_, "test");
    sessions_ = Must(Sessions::Open(backend_, *store_, *creator_));
  }

  void Stop() {
    sessions_.reset();
    store_.reset();
  }

  void MoveClock(absl::Duration time) { unix_seconds_ += absl::ToInt64Seconds(time); }

  void RunFor(absl::Duration time) {
    MoveClock(time);
    sessions_->Reap();
  }

  std::string Create() {
    return Must(sessions_->Create(RecipeOf("{}", {"gas_giant.resolution=16"}), "", {}))->Name();
  }

  // Listing does not count as a use.
  std::vector<v1::Session> Listed() {
    const v1::ListSessionsResponse page = Must(sessions_->List(0, "", {}));
    return {page.sessions().begin(), page.sessions().end()};
  }

  // A session whose journal would take days to replay.
  std::shared_ptr<Session> CreateWithEndlessReplay(double steps_per_second) {
    const std::string name = Create();
    const store::Hold hold = store::HoldOf(Must(store_->Get(name)));
    Must(store_->SetStep(hold, 1'000'000'000, {}, store::Survives::kProcessCrash));
    Must(store_->SetStepsPerSecond(hold, steps_per_second));
    Stop();
    Start();
    return Must(sessions_->Find(name, {}));
  }

  void AwaitSteps() {
    const double before = metrics_.steps.Value();
    while (metrics_.steps.Value() == before) std::this_thread::yield();
  }

  const TemporaryFolder folder_;
  std::atomic<int64_t> unix_seconds_ = 1'800'000'000;
  Metrics metrics_;
  const Backend backend_{.gpu = TestGpu(), .metrics = metrics_, .now = [this] {
                           return absl::FromUnixSeconds(unix_seconds_);
                         }};
  std::unique_ptr<store::Store> store_;
  std::optional<RecordCreator> creator_;
  std::unique_ptr<Sessions> sessions_;
};

TEST_F(SessionsOverTime, OnlyAPausedSessionGoesIdleAndItComesBackFromItsCheckpoint) {
  const auto paused = Must(sessions_->Find(Create(), {}));
  Must(Must(sessions_->Find(Create(), {}))->Play(0.01, {}));
  RunFor(absl::Seconds(599));
  Must(paused->Step(1, "", {}));
  RunFor(absl::Seconds(599));
  EXPECT_TRUE(Listed()[0].on_gpu());
  RunFor(absl::Seconds(2));
  EXPECT_FALSE(Listed()[0].on_gpu());
  EXPECT_TRUE(Listed()[1].on_gpu());

  const double steps = metrics_.steps.Value();
  Must(paused->Step(1, "", {}));
  EXPECT_EQ(metrics_.steps.Value(), steps + 1);
}

TEST_F(SessionsOverTime, UsePutsOffExpiryAndAnExpiredSessionSaysWhen) {
  const std::string name = Create();
  RunFor(29 * kDay);
  Must(sessions_->Find(name, {}));
  RunFor(30 * kDay);
  EXPECT_EQ(Listed().size(), 1);
  RunFor(kDay);
  EXPECT_THAT(ErrorOf(sessions_->Find(name, {})), ::testing::HasSubstr("expired at 2027-03-16"));
  EXPECT_EQ(metrics_.sessions_expired.Value(), 1);
}

TEST_F(SessionsOverTime, OnlyTheTimeThatAServerRunsCountsTowardExpiry) {
  Create();
  for (int restart = 0; restart < 3; ++restart) {
    RunFor(9 * kDay);
    Stop();
    MoveClock(100 * kDay);
    Start();
  }
  RunFor(2 * kDay);
  ASSERT_EQ(Listed().size(), 1);
  EXPECT_NEAR(Listed()[0].expire_time().seconds() - unix_seconds_, 25 * 3600, 1);
  RunFor(2 * kDay);
  EXPECT_EQ(Listed().size(), 0);
}

TEST_F(SessionsOverTime, PauseInterruptsThePlayersReplay) {
  const auto session = CreateWithEndlessReplay(10);
  AwaitSteps();
  Must(session->Pause());
  EXPECT_EQ(Listed()[0].state(), v1::Session::PAUSED);
  EXPECT_EQ(TestGpu().Memory().ReservedBytes(), 0);
}

TEST_F(SessionsOverTime, PauseDoesNotWaitForAnotherCallsReplayAndDeleteEndsIt) {
  const auto session = CreateWithEndlessReplay(0);
  auto play = std::async(std::launch::async, [&] { return session->Play(10, {}); });
  auto step = std::async(std::launch::async, [&] { return session->Step(1, "", {}); });
  AwaitSteps();
  Must(session->Pause());
  Must(sessions_->Delete(session->Name(), {}));
  EXPECT_TRUE(absl::IsNotFound(play.get()));
  EXPECT_TRUE(absl::IsNotFound(step.get()));
  EXPECT_EQ(TestGpu().Memory().ReservedBytes(), 0);
  EXPECT_TRUE(std::filesystem::is_empty(folder_.Path() / store::kCheckpointFolder));
}

}  // namespace
}  // namespace gasworks
