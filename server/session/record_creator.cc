#include "server/session/record_creator.h"

#include <algorithm>
#include <random>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_format.h"
#include "proto/support/checksum.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/sync/stoppable_lock.h"

namespace gasworks {

absl::Status RequestIdReused(const std::string& request_id) {
  return Invalid("request_id ", Quoted(request_id),
                 " was used for something else; a different request needs a new id");
}

absl::Status RecordCreator::CheckSessionCount(const std::string& owner) {
  const auto check = [&](const std::optional<std::string>& whose, const char* flag,
                         uint32_t limit) ABSL_SHARED_LOCKS_REQUIRED(mutex_) {
    // First, so that one which is inserted meanwhile is not missed by both counts.
    const int64_t unstored = std::ranges::count_if(in_progress_, [&](const store::Record& record) {
      return record.name.starts_with(store::kSessions) && (!whose || record.owner == whose) &&
             !store_.Get(record.name).ok();
    });
    ASSIGN_OR_RETURN(const store::Usage usage, store_.UsageOf(whose));
    if (usage.sessions + unstored < limit) return absl::OkStatus();
    return absl::ResourceExhaustedError(
        absl::StrCat("this would exceed the server's ", flag, " of ", limit, "; delete a session"));
  };
  const Limits& limits = backend_.limits;
  if (!owner.empty()) RETURN_IF_ERROR(check(owner, "--client-sessions", limits.client_sessions));
  return check(std::nullopt, "--max-sessions", limits.max_sessions);
}

absl::StatusOr<std::string> RecordCreator::Create(const char* kind, const std::string& request_id,
                                                  absl::string_view request, const Caller& caller,
                                                  const Insert& insert) {
  Sha256 digest;
  digest.Add(kind);
  digest.Add(request);
  std::random_device entropy;
  const store::Record record{
      .name = absl::StrFormat("%s%s-%08x%04x", kind, instance_, entropy(), entropy() & 0xFFFF),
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
    if (earlier) return RequestIdReused(request_id);
    if (record.name.starts_with(store::kSessions)) RETURN_IF_ERROR(CheckSessionCount(caller.owner));
    entry = in_progress_.insert(in_progress_.end(), record);
  }
  const absl::Cleanup finish = [&] {
    const absl::MutexLock lock(&mutex_);
    in_progress_.erase(entry);
  };
  RETURN_IF_ERROR(insert(record));
  return record.name;
}

}  // namespace gasworks
