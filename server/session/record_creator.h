#pragma once

#include <functional>
#include <list>
#include <string>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/render/backend.h"
#include "server/store/store.h"

namespace gasworks {

// Names new records, keeps their number within the limits, and sees that a retried request makes
// only one. Thread-safe.
class RecordCreator {
 public:
  // Fills in the planet's part of the record, and inserts it.
  using Insert = std::function<absl::Status(store::Record)>;

  RecordCreator(const Backend& backend, store::Store& store, std::string instance)
      : backend_(backend), store_(store), instance_(std::move(instance)) {}

  // The name of the new record, or of the one that an earlier try made. `request` is whatever must
  // be the same in a retry.
  absl::StatusOr<std::string> Create(const char* kind, const std::string& request_id,
                                     absl::string_view request, const Caller& caller,
                                     const Insert& insert);

  const std::string& Instance() const { return instance_; }

 private:
  std::string NewName(const char* kind, const std::string& request_id) const;
  // Early, to spare a spin-up. The store checks again.
  absl::Status CheckSessionCount(const std::string& owner) ABSL_SHARED_LOCKS_REQUIRED(mutex_);

  const Backend& backend_;
  store::Store& store_;
  const std::string instance_;

  absl::Mutex mutex_;
  std::list<store::Record> in_progress_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace gasworks
