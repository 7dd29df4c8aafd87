#pragma once

#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <thread>

#include "gasworks/v1/service.pb.h"
#include "server/session/export_stream.h"
#include "server/session/simulation.h"
#include "server/session/turn_lock.h"

namespace gasworks {

// A live simulation that many calls share. Thread-safe. Calls take short turns at the simulation
// and never wait for a client during one. While playing, a thread of its own takes the steps.
// After Close, every call fails with NOT_FOUND.
class Session {
 public:
  Session(const Backend& backend, std::string name, v1::Recipe recipe,
          std::unique_ptr<Simulation> simulation);
  ~Session() { Close(); }

  // Never waits for the GPU.
  v1::Session Describe(bool with_recipe = true) const;

  // `paths` are relative to the recipe. An empty `etag` matches any.
  absl::StatusOr<v1::Session> Update(const v1::Recipe& changes,
                                     const std::vector<std::string>& paths, const std::string& etag,
                                     const Caller& caller);
  absl::Status Step(uint64_t steps, const std::string& request_id, const Caller& caller);
  absl::Status Play(double steps_per_second, const Caller& caller);
  // Once this returns, playing takes no further step.
  void Pause();

  // Runs until the caller goes or the session closes.
  absl::Status Watch(const v1::Output& output, double max_frames_per_second, const Caller& caller,
                     const Send<v1::WatchEvent>& send);
  absl::Status Export(const v1::Output& output, const Caller& caller,
                      const Send<v1::ExportEvent>& send);

  // Frees the GPU's memory and ends every watch.
  void Close();

 private:
  struct Version {
    int64_t step = 0;
    uint64_t revision = 1;
    bool operator==(const Version&) const = default;
  };

  // The steps that one request still owes, shared with its retries.
  struct StepOrder {
    std::string request_id;
    uint64_t steps;
    int64_t left;
  };

  absl::StatusOr<std::unique_lock<TurnLock>> TakeTurn();
  absl::StatusOr<std::shared_ptr<StepOrder>> FindOrder(uint64_t steps,
                                                       const std::string& request_id);
  absl::Status Advance(int64_t& steps_left, const Caller& caller);  // During a turn.
  void KeepPlaying(const Caller& caller, double steps_per_second);
  void SetPace(double steps_per_second);
  absl::StatusOr<v1::WatchEvent::Frame> Preview(const v1::Output& output, const Caller& caller);
  absl::Status Gone() const;

  const Backend& backend_;
  const std::string name_;
  const std::chrono::system_clock::time_point created_ = std::chrono::system_clock::now();

  TurnLock turn_;
  std::unique_ptr<Simulation> simulation_;         // Guarded by turn_. Null once closed.
  std::deque<std::shared_ptr<StepOrder>> orders_;  // Guarded by turn_.

  // Guards the block below. All but the pace change only during a turn, so a turn may read them.
  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  v1::Recipe recipe_;
  Version now_;
  double pace_ = 0;  // Steps a second; 0 is paused.
  bool closed_ = false;

  std::mutex player_mutex_;  // Taken before the others.
  std::jthread player_;
};

}  // namespace gasworks
