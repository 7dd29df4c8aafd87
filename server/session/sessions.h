#pragma once

#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>

#include "server/session/session.h"

namespace gasworks {

// The sessions of one server. Thread-safe.
class Sessions {
 public:
  // Ids start with `instance`, so that a proxy can route a call to the server that owns it.
  Sessions(const Backend& backend, std::string instance)
      : backend_(backend), instance_(std::move(instance)) {}

  // Blocks while the planet spins up. A repeated `request_id` gives the same session, while it
  // lives.
  absl::StatusOr<std::shared_ptr<Session>> Create(const v1::Recipe& recipe,
                                                  const std::string& request_id,
                                                  const Caller& caller);
  absl::StatusOr<std::shared_ptr<Session>> Find(const std::string& name) const;
  absl::Status Delete(const std::string& name);
  absl::StatusOr<v1::ListSessionsResponse> List(int page_size, const std::string& page_token) const;

  size_t Count() const;
  const std::string& Instance() const { return instance_; }

 private:
  struct Entry {
    std::string name;
    std::string request_id;
    size_t request_hash;
    std::shared_ptr<Session> session;  // Null while it spins up.
  };

  absl::StatusOr<std::shared_ptr<Session>> SpinUp(const std::string& name, const v1::Recipe& recipe,
                                                  const Caller& caller) const;

  const Backend& backend_;
  const std::string instance_;

  mutable std::mutex mutex_;
  std::condition_variable_any spun_up_;
  uint64_t last_serial_ = 0;
  std::map<uint64_t, Entry> entries_;  // By serial, which is also the page token.
};

}  // namespace gasworks
