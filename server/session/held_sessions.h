#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/session/session.h"

namespace gasworks {

// The sessions that this replica has taken. All others are only in the store. Thread-safe.
class HeldSessions {
 public:
  using Found = absl::StatusOr<std::shared_ptr<Session>>;

  HeldSessions(const Backend& backend, store::Store& store) : backend_(backend), store_(store) {}

  // Null unless it is here, has not ended, and has that epoch or a later one.
  std::shared_ptr<Session> Lookup(const std::string& name, int64_t epoch = 0) const;
  std::vector<std::shared_ptr<Session>> All() const;

  // The session of a record that has just been read, taken from its holder if that is another.
  Found Take(const store::Record& record, const Caller& caller);
  // Fails with store::Moved() unless it is still at that epoch. `planet` is its simulation, or else
  // is empty.
  Found TakeFrom(const store::Hold& hold, RebuiltPlanet planet = {});

  // Ends it here, if it is here, and frees its memory.
  void Drop(const std::string& name, const absl::Status& why);
  // Lets go of those that are neither loaded, nor playing, nor in use.
  void ForgetStored();
  // Drops what others have taken or deleted, and releases what is no longer here.
  absl::Status Reconcile();
  // Takes at most that many playing sessions that have no holder.
  absl::Status AdoptOrphans(size_t most);
  // Releases each, with a checkpoint unless `stop` has come.
  void HandOver(const std::stop_token& stop);

 private:
  // `take` raises the epoch, unless the session is here at `enough` or later.
  Found Add(const std::string& name, int64_t enough, const Caller& caller, RebuiltPlanet planet,
            const std::function<absl::StatusOr<store::Record>()>& take);
  void Drop(const std::shared_ptr<Session>& session, const absl::Status& why);
  std::shared_ptr<Session> LookupLocked(const std::string& name, int64_t epoch) const
      ABSL_SHARED_LOCKS_REQUIRED(mutex_);

  const Backend& backend_;
  store::Store& store_;

  mutable absl::Mutex mutex_;
  std::map<std::string, std::shared_ptr<Session>> by_name_ ABSL_GUARDED_BY(mutex_);
  std::set<std::string> being_taken_ ABSL_GUARDED_BY(mutex_);
  // Orphans that found no room here, and since when. Other replicas get a turn at them.
  std::map<std::string, Clock::time_point> too_large_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace gasworks
