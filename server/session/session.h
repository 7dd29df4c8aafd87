#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>

#include "gasworks/v1/service.pb.h"
#include "server/session/revive.h"
#include "server/session/turn_lock.h"

namespace gasworks {

// A planet that many calls share. The store holds the truth, and every change goes there before
// it is seen; the simulation is rebuilt from it whenever it is needed and missing. Thread-safe.
// Calls take short turns and never wait for a client during one. While playing, a thread of its own
// takes the steps. After End, every call fails with NOT_FOUND.
class Session {
 public:
  // What a turn needs first.
  struct Needs {
    bool planet = true;
    // If that fails, the older checkpoint and the journal still give the same planet.
    bool checkpoint = false;
  };

  // The session during a turn. The pointers may be null unless the planet was asked for.
  struct Present {
    Simulation* simulation;
    const v1::Recipe* recipe;
    store::Version version;
    bool playing;
  };

  // `record` is in the store. `revival` is its simulation, or else is empty.
  Session(const Backend& backend, store::Store& store, store::Record record, Revival revival = {});
  ~Session();

  const std::string& Name() const { return name_; }
  const std::string& Owner() const { return owner_; }

  // Never waits for the GPU.
  absl::StatusOr<v1::Session> Describe(bool with_recipe = true) const;

  // `paths` are relative to the recipe. An empty `etag` matches any.
  absl::StatusOr<v1::Session> Update(const v1::Recipe& changes,
                                     const std::vector<std::string>& paths, const std::string& etag,
                                     const Caller& caller);
  absl::Status Step(uint64_t steps, const std::string& request_id, const Caller& caller);
  // Once this returns with a pace of 0, playing takes no further step.
  absl::Status SetPace(double steps_per_second, const Caller& caller);
  // Starts the thread of a session that was stored while playing.
  void ResumePlaying();

  // Nothing else changes the session during `work`, which is run again if the GPU is reset under
  // it.
  absl::Status During(const Caller& caller, Needs needs,
                      const std::function<absl::Status(const Present&)>& work);

  // Whether, within `timeout`, the session has ended or is at another version than `seen`.
  bool WaitForNews(const std::optional<store::Version>& seen, Clock::duration timeout,
                   const std::stop_token& stop) const;

  // Puts off its expiry.
  void Touch();
  bool Expired() const;
  // When its planet was last used; unset if that is not on the GPU, or is playing.
  std::optional<Clock::time_point> IdleSince() const;
  // Moves the planet to disk, and says whether it did. Does not if it is playing or in use.
  bool Evict();
  // For shutting down. The store goes on saying that the session plays.
  void StopPlaying();
  void CheckpointUnless(const std::stop_token& stop);
  // Removes it from the store, frees the GPU's memory and ends every watch.
  absl::Status End(bool expired);

 private:
  // These need the turn.
  absl::Status Load(const Caller& caller);
  void Adopt(Revival revival);
  void Unload();
  absl::Status Checkpoint(Simulation& simulation, uint64_t revision, const std::stop_token& stop);
  absl::Status CatchUpCheckpoint(const std::stop_token& stop);
  absl::Status Advance(store::StepOrder& order, const Caller& caller);

  void StartPlayer(double steps_per_second, const Caller& caller);  // Needs player_mutex_.
  void Notice(const std::string& mishap);
  // Changes the block under mutex_, and tells the watchers and the metrics.
  void Publish(const std::function<void()>& change);
  absl::Time ExpiryTime() const;  // Needs mutex_.

  const Backend& backend_;
  store::Store& store_;
  const std::string name_;
  const std::string owner_;

  TurnLock turn_;
  std::unique_ptr<Simulation> simulation_;  // Guarded by turn_. Null while on disk.
  // Guarded by turn_. What it would take to rebuild the simulation from its checkpoint.
  double replay_seconds_ = 0;
  double checkpoint_after_seconds_ = 0;

  // Guards the block below. The version, the recipe and ended_ change only during a turn, so a turn
  // may read them.
  mutable std::mutex mutex_;
  mutable std::condition_variable_any changed_;
  store::Record record_;
  std::optional<v1::Recipe> recipe_;  // Unset while on disk, as pictures make it large.
  Clock::time_point last_turn_ = Clock::now();
  std::string notice_;
  bool ended_ = false;
  prometheus::Gauge* counted_in_ = nullptr;

  std::mutex player_mutex_;  // Taken before the others.
  std::jthread player_;
};

}  // namespace gasworks
