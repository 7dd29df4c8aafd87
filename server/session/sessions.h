#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <thread>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/session/held_sessions.h"
#include "server/session/lease_keeper.h"
#include "server/session/record_creator.h"
#include "server/store/compressed_blocks.h"

namespace gasworks {

// The sessions in a store, each seen only by its owner. Those that are idle, or least recently used
// when memory is short, leave the GPU. One thread sees to idleness and expiry, for which only the
// time that a server is running counts. Another follows what other replicas do.
// Thread-safe.
class Sessions {
 public:
  using Found = HeldSessions::Found;

  // No session returns to the GPU until it is used or is playing.
  static absl::StatusOr<std::unique_ptr<Sessions>> Open(const Backend& backend, store::Store& store,
                                                        RecordCreator& creator);
  ~Sessions();

  // A repeated `request_id` gives the same session, while it lives.
  // Blocks while the planet spins up.
  Found Create(const v1::Recipe& recipe, const std::string& request_id, const Caller& caller);
  Found Fork(Session& original, const std::string& request_id, const Caller& caller);
  // `item` is the name of one of the caller's gallery items.
  Found ForkItem(const std::string& item, const std::string& request_id, const Caller& caller);
  Found Restore(const store::Source& file, const std::string& request_id, const Caller& caller);

  // Takes it from whichever replica holds it. Counts as a use.
  Found Find(const std::string& name, const Caller& caller);
  // Leaves it where it is. Counts as a use.
  absl::StatusOr<v1::Session> Describe(const std::string& name, const Caller& caller);
  absl::Status Delete(const std::string& name, const Caller& caller);
  // Whoever owns it. Also takes a gallery item.
  absl::Status Remove(const std::string& name);
  absl::StatusOr<v1::ListSessionsResponse> List(int page_size, const std::string& page_token,
                                                const Caller& caller);

  // Pauses the playing sessions of the owners whose tokens are gone. Does not count as a use.
  absl::Status PauseIf(const std::function<bool(const std::string& owner)>& selected);

  // Moves idle sessions to disk and ends expired ones, as its thread does once a second.
  void Reap(const std::stop_token& stop = {});
  // Adds the GPU time since the last call to its owners' totals in the store.
  void FlushGpuTime();

  // Whether an operator has asked this replica to drain, or it has begun to.
  bool Draining() const { return lease_->Draining(); }
  // While calls still come: adopts no more, and writes checkpoints until `stop`, so that a replica
  // which takes a session during the drain has little to replay.
  void PrepareHandOver(const std::stop_token& stop);
  // Once no client's call is left: stops playing, writes checkpoints until `stop`, and releases
  // every session.
  void Suspend(const std::stop_token& stop);

 private:
  Sessions(const Backend& backend, store::Store& store, RecordCreator& creator)
      : backend_(backend), store_(store), creator_(creator), held_(backend, store) {}

  absl::Status Start();
  // `make` inserts the record, and may leave its simulation in its second argument.
  Found Add(const std::string& request_id, absl::string_view request, const Caller& caller,
            const std::function<absl::Status(store::Record, RebuiltPlanet&)>& make);
  // The record of one of the caller's sessions.
  absl::StatusOr<store::Record> Read(const std::string& name, const Caller& caller);
  bool EvictOne(const std::string& owner) const;
  void Follow();
  absl::Status EndExpired(const std::stop_token& stop);
  void RecordHeartbeat() ABSL_EXCLUSIVE_LOCKS_REQUIRED(reap_mutex_);

  const Backend& backend_;
  store::Store& store_;
  RecordCreator& creator_;
  std::optional<LeaseKeeper> lease_;
  HeldSessions held_;

  absl::Mutex reap_mutex_;
  absl::Time last_heartbeat_ ABSL_GUARDED_BY(reap_mutex_);
  // Until the store has allowed for the time in which no server ran, nothing may expire.
  bool after_downtime_ ABSL_GUARDED_BY(reap_mutex_) = false;
  Clock::time_point last_flush_ ABSL_GUARDED_BY(reap_mutex_) = Clock::now();

  std::jthread reaper_;
  std::jthread follower_;
};

}  // namespace gasworks
