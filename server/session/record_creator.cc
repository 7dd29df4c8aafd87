#include "server/session/record_creator.h"

#include <algorithm>
#include <random>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_format.h"
#include "proto/support/checksum.h"
#include "proto/support/status.h"
#include "server/sync/stoppable_lock.h"

namespace gasworks {

// Clients give a proxy an id up to its last dash as their key. Alone, that is this server's name.
// In a fleet it is the key that they gave for the request, so a session stays where it was made.
std::string RecordCreator::NewName(const char* kind, const std::string& request_id) const {
  constexpr size_t kKeyDigits = 16;
  std::random_device entropy;
  const std::string unique = absl::StrFormat("%08x%04x", entropy(), entropy() & 0xFFFF);
  const std::string key = Sha256Hex(request_id.empty() ? unique : request_id).substr(0, kKeyDigits);
  return absl::StrCat(kind, store_.Shared() ? key : instance_, "-", unique);
}

absl::Status RecordCreator::CheckSessionCount(const std::string& owner) {
  int64_t of_owner = 1;
  int64_t in_all = 1;
  // First, so that one which is inserted meanwhile is not missed by both counts.
  for (const store::Record& record : in_progress_) {
    if (!record.name.starts_with(store::kSessions) || store_.Get(record.name).ok()) continue;
    ++in_all;
    if (record.owner == owner) ++of_owner;
  }
  return store_.CheckSessionCount(owner, of_owner, in_all);
}

absl::StatusOr<std::string> RecordCreator::Create(const char* kind, const std::string& request_id,
                                                  absl::string_view request, const Caller& caller,
                                                  const Insert& insert) {
  Sha256 digest;
  digest.Add(kind);
  digest.Add(request);
  const store::Record record{.name = NewName(kind, request_id),
                             .owner = caller.owner,
                             .request_id = request_id,
                             .request_digest = digest.Hex(),
                             .created = backend_.now(),
                             .used = backend_.now()};
  const auto is_earlier_try = [&](const store::Record& other) {
    return !request_id.empty() && other.owner == caller.owner && other.request_id == request_id;
  };

  std::list<store::Record>::iterator entry;
  {
    StoppableLock lock(&mutex_, caller.stop);
    lock.Await([&]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) {
      return std::ranges::none_of(in_progress_, is_earlier_try);
    });
    RETURN_IF_ERROR(caller.StillWaiting());
    ASSIGN_OR_RETURN(const auto earlier, store_.FindByRequestId(caller.owner, request_id));
    if (earlier && earlier->request_digest == record.request_digest) return earlier->name;
    if (earlier) return store::RequestIdReused(request_id);
    if (record.name.starts_with(store::kSessions)) RETURN_IF_ERROR(CheckSessionCount(caller.owner));
    entry = in_progress_.insert(in_progress_.end(), record);
  }
  const absl::Cleanup finish = [&] {
    const absl::MutexLock lock(&mutex_);
    in_progress_.erase(entry);
  };
  const absl::Status inserted = insert(record);
  if (inserted.ok()) return record.name;
  if (!absl::IsAlreadyExists(inserted)) return inserted;
  // A try on another replica was first.
  ASSIGN_OR_RETURN(const auto first, store_.FindByRequestId(caller.owner, request_id));
  if (!first) return store::Deleted(record.name);
  return first->name;
}

}  // namespace gasworks
