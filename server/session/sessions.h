#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <thread>

#include "server/session/registrar.h"
#include "server/session/session.h"
#include "server/store/compressed_blocks.h"

namespace gasworks {

// The sessions of one server, each seen only by its owner. Those that are idle, or least recently
// used when memory is short, move to disk. A thread of its own sees to idleness and expiry.
// Thread-safe.
class Sessions {
 public:
  using Found = absl::StatusOr<std::shared_ptr<Session>>;

  // Takes up the sessions in the store. None returns to the GPU until it is used or is playing.
  static absl::StatusOr<std::unique_ptr<Sessions>> Open(const Backend& backend, store::Store& store,
                                                        Registrar& registrar);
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

  // For shutting down, once no call is left: stops playing, and writes checkpoints until `stop`.
  void Suspend(const std::stop_token& stop);

 private:
  Sessions(const Backend& backend, store::Store& store, Registrar& registrar)
      : backend_(backend), store_(store), registrar_(registrar) {}

  // `make` inserts the record, and may leave its simulation in the revival.
  Found Add(const std::string& request_id, absl::string_view request, const Caller& caller,
            const std::function<absl::Status(store::Record, Revival&)>& make);
  std::shared_ptr<Session> Lookup(const std::string& name) const;
  std::vector<std::shared_ptr<Session>> All() const;
  absl::Status End(Session& session, bool expired);
  bool EvictOne(const std::string& owner) const;
  void ReapIdleSessions(const std::stop_token& stop);

  const Backend& backend_;
  store::Store& store_;
  Registrar& registrar_;

  mutable std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Session>> by_name_;
  std::jthread reaper_;
};

}  // namespace gasworks
