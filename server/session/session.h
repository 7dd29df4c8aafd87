#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>
#include <thread>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "gasworks/v1/service.pb.h"
#include "server/session/session_planet.h"
#include "server/session/shared_frames.h"
#include "server/sync/fair_mutex.h"

namespace gasworks {

// A planet that many calls share. The store holds the truth, and every change goes there before
// it is seen; the simulation is rebuilt from it whenever it is needed and missing. Thread-safe.
// Calls lock the planet in the order that they come, and never wait for a client while they hold
// it. While playing, a thread of its own takes the steps. It lasts for one epoch: it ends
// when the session moves or is deleted, or a write may or may not have been made.
class Session {
 public:
  // What WithState sees to first.
  struct Needs {
    bool planet = true;
    // If that fails, the older checkpoint and the journal still give the same planet.
    bool checkpoint = false;
  };

  // The pointers may be null unless the planet was asked for.
  struct State {
    Simulation* simulation;
    const v1::Recipe* recipe;
    store::Version version;
    bool settled = false;  // See SessionPlanet.
  };

  struct Playback {
    store::Version version;
    bool playing;
  };

  // `record` has just been taken. `planet` is its simulation, or else is empty.
  Session(const Backend& backend, store::Store& store, store::Record record,
          RebuiltPlanet planet = {});
  ~Session();

  const std::string& Name() const { return hold_.name; }
  const store::Hold& Hold() const { return hold_; }
  const std::string& Owner() const { return owner_; }
  SharedFrames& Frames() { return frames_; }

  // These never wait for the GPU. The recipe is resolved, whichever release stored it.
  absl::StatusOr<v1::Session> Describe(bool with_recipe = true) const;
  absl::StatusOr<Playback> CurrentPlayback() const;

  // `paths` are relative to the recipe. An empty `etag` matches any. For `settle`, see
  // UpdateSessionRequest.
  absl::StatusOr<v1::Session> Update(const v1::Recipe& changes,
                                     const std::vector<std::string>& paths, const std::string& etag,
                                     const Caller& caller, bool settle = false);
  absl::Status Step(uint64_t steps, const std::string& request_id, const Caller& caller);
  absl::Status Play(double steps_per_second, const Caller& caller);
  // Once this returns, playing takes no further step. Does not wait for other calls.
  absl::Status Pause();
  // Starts the thread of a session that was stored while playing.
  void ResumePlaying();

  // No step or edit happens during `work`, which is run again if the GPU is reset under it.
  absl::Status WithState(const Caller& caller, Needs needs,
                         const std::function<absl::Status(const State&)>& work);

  // Whether, within `timeout`, the session has ended or is at another version than `seen`.
  bool WaitForChange(const std::optional<store::Version>& seen, absl::Duration timeout,
                     const std::stop_token& stop) const;

  // Puts off its expiry.
  void Touch();
  bool Expired() const;
  // When its planet was last used; unset if that is not on the GPU, or is playing.
  std::optional<absl::Time> IdleSince() const;
  // Moves the planet to disk, and says whether it did. Does not if it is playing or in use.
  bool Evict();
  // For shutting down. The store goes on saying that the session plays.
  void StopPlaying();
  void CheckpointUnless(const std::stop_token& stop);
  // Whether nothing is known of it here that the store does not know.
  bool OnlyStored() const;

  // Asks the store whether it is still at this epoch, and ends it if not.
  absl::Status Confirm();
  // The same, if other replicas could have taken it.
  absl::Status ConfirmInFleet() { return store_.Shared() ? Confirm() : absl::OkStatus(); }
  bool Ended() const { return ended_.stop_requested(); }
  // Fails with why it ended.
  absl::Status CheckNotEnded() const;
  // Ends it, and waits until its player has stopped and the GPU's memory is free.
  void Close(const absl::Status& why);

 private:
  struct StepCost {
    uint64_t revision = 0;  // That it was estimated for.
    double cost = 0;
  };

  absl::Status Load(const Caller& caller) ABSL_EXCLUSIVE_LOCKS_REQUIRED(planet_mutex_);
  void Unload() ABSL_EXCLUSIVE_LOCKS_REQUIRED(planet_mutex_);
  absl::Status Advance(store::StepRequest& request, const Caller& caller)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(planet_mutex_);
  State CurrentState() const ABSL_EXCLUSIVE_LOCKS_REQUIRED(planet_mutex_);
  absl::StatusOr<double> CostOfAStep();

  // Makes a change while no player runs, and then starts one if the session is playing.
  absl::Status WithPlayerStopped(const std::function<absl::Status()>& change);
  absl::Status SetStepsPerSecond(double steps_per_second);
  void RunPlayer(double steps_per_second, const Caller& caller);

  // Interrupts a replay and ends every watch. Calls then fail with the first reason given.
  void End(const absl::Status& why);
  // Ends it, and returns true, if a use of the store failed in a way that ends an epoch.
  bool EndIfLost(const absl::Status& status);
  // Logs it, and makes it the session's notice.
  void ReportProblem(Severity severity, const std::string& problem);
  // After any change to what the session counts as: playing, paused, or neither.
  void UpdateMetrics() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const Backend& backend_;
  store::Store& store_;
  const store::Hold hold_;
  const std::string owner_;
  SharedFrames frames_;
  std::stop_source ended_;
  std::atomic<bool> counted_as_lost_ = false;  // Several calls may find that out at once.

  // The three mutexes are taken in this order.
  absl::Mutex player_mutex_;
  std::jthread player_ ABSL_GUARDED_BY(player_mutex_);
  Caller player_caller_ ABSL_GUARDED_BY(player_mutex_);  // Who is charged for its steps.

  FairMutex planet_mutex_;
  SessionPlanet planet_ ABSL_GUARDED_BY(planet_mutex_);

  // The version and the recipe change only while planet_mutex_ is held too.
  mutable absl::Mutex mutex_;
  store::Record record_ ABSL_GUARDED_BY(mutex_);
  // Unset while on disk, as pictures make it large.
  std::optional<v1::Recipe> recipe_ ABSL_GUARDED_BY(mutex_);
  StepCost step_cost_ ABSL_GUARDED_BY(mutex_);
  absl::Time planet_used_ ABSL_GUARDED_BY(mutex_);
  std::string notice_ ABSL_GUARDED_BY(mutex_);
  absl::Status why_ended_ ABSL_GUARDED_BY(mutex_);
  prometheus::Gauge* counted_in_ ABSL_GUARDED_BY(mutex_) = nullptr;
};

}  // namespace gasworks
