#pragma once

#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>

#include "server/render/backend.h"
#include "server/store/store.h"

namespace gasworks {

// Names new records, keeps their number within the limits, and sees that a retried request makes
// only one. Thread-safe.
class Registrar {
 public:
  // Fills in the planet's part of the record, and inserts it.
  using Make = std::function<absl::Status(store::Record)>;

  // Ids start with `instance`, so that a proxy can route a call to the server that owns it.
  Registrar(const Limits& limits, store::Store& store, std::string instance)
      : limits_(limits), store_(store), instance_(std::move(instance)) {}

  // The name of the new record, or of the one that an earlier try made. `request` is whatever must
  // be the same in a retry.
  absl::StatusOr<std::string> Register(const char* kind, const std::string& request_id,
                                       absl::string_view request, const Caller& caller,
                                       const Make& make);

  // One page of an owner's records, and the token for the next if there are more.
  struct Page {
    std::vector<store::Record> records;
    std::string next_token;
  };
  absl::StatusOr<Page> List(const char* kind, const std::string& owner, int size,
                            const std::string& token);

  const std::string& Instance() const { return instance_; }

 private:
  absl::Status CheckSessionCount(const std::string& owner);

  const Limits& limits_;
  store::Store& store_;
  const std::string instance_;

  std::mutex mutex_;
  std::condition_variable_any settled_;
  std::list<store::Record> being_made_;
};

}  // namespace gasworks
