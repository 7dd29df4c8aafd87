#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/store/database.h"
#include "server/store/record.h"

namespace gasworks::store {

// Stored as these numbers. A replica's state never goes back.
enum class ReplicaState { kServing = 1, kDraining = 2, kDrained = 3 };

struct Replica {
  std::string id;
  std::string instance;
  std::string version;
  ReplicaState state;
  int64_t sessions;  // That are loaded or playing.
};

// Which replica holds each session, and which replicas live. Epochs alone keep writes safe; a lease
// only says when a playing session needs a new holder, by the database's clock. A server on SQLite
// is a fleet of one, and keeps all this in memory. Thread-safe.
class Leases {
 public:
  Leases(Database& database, const std::string& instance, absl::Duration term);

  // This replica's, new at each start.
  const std::string& Id() const { return id_; }
  absl::Duration Term() const { return term_; }

  // Extends this replica's lease by a term. Returns its state, which an operator may have raised.
  absl::StatusOr<ReplicaState> Renew(ReplicaState state, int64_t sessions);
  // Ends it now.
  absl::Status Leave();
  absl::StatusOr<std::vector<Replica>> LiveReplicas();
  absl::Status AskToDrain(const std::string& id);

  // Raises the session's epoch, so that its last holder can write no more. With `from_epoch`, fails
  // with Moved() if another replica was first.
  absl::StatusOr<Record> Take(const std::string& name,
                              std::optional<int64_t> from_epoch = std::nullopt);
  // Does nothing if it has moved on.
  absl::Status Release(const Hold& hold);
  // Fails with Moved() or Deleted() if it has.
  absl::Status Check(const Hold& hold);
  // This replica's.
  absl::StatusOr<std::vector<Hold>> Holds();
  // Playing sessions that nobody holds, or whose holder's lease has lapsed. An outage of the
  // database lapses every lease, so those count only once this replica's own has lasted a term.
  absl::StatusOr<std::vector<Hold>> Orphans();

 private:
  Database& database_;
  const std::string instance_;
  const std::string id_;
  const absl::Duration term_;

  absl::Mutex mutex_;
  std::optional<Clock::time_point> renewed_ ABSL_GUARDED_BY(mutex_);
  Clock::time_point unbroken_since_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace gasworks::store
