#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/session/record_creator.h"
#include "server/session/session.h"
#include "server/store/compressed_blocks.h"

namespace gasworks {

// The sessions of one server, each seen only by its owner. Those that are idle, or least recently
// used when memory is short, move to disk. A thread of its own sees to idleness and expiry, for
// which only the time that a server is running counts. Thread-safe.
class Sessions {
 public:
  using Found = absl::StatusOr<std::shared_ptr<Session>>;

  // Opens the sessions in the store. None returns to the GPU until it is used or is playing.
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

  // Counts as a use.
  Found Find(const std::string& name, const Caller& caller);
  absl::Status Delete(const std::string& name, const Caller& caller);
  absl::StatusOr<v1::ListSessionsResponse> List(int page_size, const std::string& page_token,
                                                const Caller& caller);

  // Pauses the playing sessions of the owners whose tokens are gone. Does not count as a use.
  absl::Status PauseIf(const std::function<bool(const std::string& owner)>& selected);

  // Moves idle sessions to disk and ends expired ones, as its thread does once a second.
  void Reap(const std::stop_token& stop = {});

  // For shutting down, once no call is left: stops playing, and writes checkpoints until `stop`.
  void Suspend(const std::stop_token& stop);

 private:
  Sessions(const Backend& backend, store::Store& store, RecordCreator& creator)
      : backend_(backend), store_(store), creator_(creator) {}

  absl::Status ReadStore();
  // `make` inserts the record, and may leave its simulation in its second argument.
  Found Add(const std::string& request_id, absl::string_view request, const Caller& caller,
            const std::function<absl::Status(store::Record, RebuiltPlanet&)>& make);
  std::shared_ptr<Session> Lookup(const std::string& name) const;
  std::vector<std::shared_ptr<Session>> All() const;
  absl::Status End(Session& session, bool expired);
  bool EvictOne(const std::string& owner) const;
  void RecordHeartbeat() ABSL_EXCLUSIVE_LOCKS_REQUIRED(reap_mutex_);

  const Backend& backend_;
  store::Store& store_;
  RecordCreator& creator_;

  absl::Mutex reap_mutex_;  // Taken before mutex_.
  absl::Time last_heartbeat_ ABSL_GUARDED_BY(reap_mutex_);
  // Before this server started. It is zero once the store has allowed for it.
  absl::Duration downtime_ ABSL_GUARDED_BY(reap_mutex_);

  mutable absl::Mutex mutex_;
  std::map<std::string, std::shared_ptr<Session>> by_name_ ABSL_GUARDED_BY(mutex_);
  std::jthread reaper_;
};

}  // namespace gasworks
