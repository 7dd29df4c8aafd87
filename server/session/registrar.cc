#include "server/session/registrar.h"

#include <algorithm>
#include <random>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "proto/support/checksum.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {

absl::Status Registrar::CheckSessionCount(const std::string& owner) {
  const auto check = [&](const std::optional<std::string>& whose, const char* flag,
                         uint32_t limit) {
    ASSIGN_OR_RETURN(int64_t count, store_.Count(store::kSessions, whose));
    count += std::ranges::count_if(being_made_, [&](const store::Record& record) {
      return record.name.starts_with(store::kSessions) && (!whose || record.owner == whose) &&
             !store_.Get(record.name).ok();
    });
    if (count < limit) return absl::OkStatus();
    return absl::ResourceExhaustedError(
        absl::StrCat("this would pass the server's ", flag, " of ", limit, "; delete a session"));
  };
  if (!owner.empty()) RETURN_IF_ERROR(check(owner, "--client-sessions", limits_.client_sessions));
  return check(std::nullopt, "--max-sessions", limits_.max_sessions);
}

absl::StatusOr<std::string> Registrar::Register(const char* kind, const std::string& request_id,
                                                absl::string_view request, const Caller& caller,
                                                const Make& make) {
  Sha256 digest;
  digest.Add(kind);
  digest.Add(request);
  std::random_device entropy;
  const store::Record record{
      .name = absl::StrFormat("%s%s-%08x%04x", kind, instance_, entropy(), entropy() & 0xFFFF),
      .owner = caller.owner,
      .request_id = request_id,
      .request_digest = digest.Hex(),
      .created = absl::Now(),
      .used = absl::Now()};

  std::unique_lock lock(mutex_);
  settled_.wait(lock, caller.stop, [&] {
    return request_id.empty() || std::ranges::none_of(being_made_, [&](const store::Record& other) {
             return other.owner == caller.owner && other.request_id == request_id;
           });
  });
  RETURN_IF_ERROR(caller.StillWaiting());
  ASSIGN_OR_RETURN(const auto earlier, store_.MadeBy(caller.owner, request_id));
  if (earlier) {
    if (earlier->request_digest == record.request_digest) return earlier->name;
    return Invalid("request_id ", Quoted(request_id),
                   " was used for something else; a different request needs a new id");
  }
  if (record.name.starts_with(store::kSessions)) RETURN_IF_ERROR(CheckSessionCount(caller.owner));
  const auto place = being_made_.insert(being_made_.end(), record);
  lock.unlock();

  const absl::Cleanup settle = [&] {
    lock.lock();
    being_made_.erase(place);
    settled_.notify_all();
  };
  RETURN_IF_ERROR(make(record));
  return record.name;
}

absl::StatusOr<Registrar::Page> Registrar::List(const char* kind, const std::string& owner,
                                                int size, const std::string& token) {
  if (size < 0) return Invalid("page_size is ", size, "; it must not be negative");
  int64_t first = 0;
  if (!token.empty() && !absl::SimpleAtoi(token, &first))
    return Invalid("page_token is ", Quoted(token), "; it must come from an earlier page");
  Page page;
  ASSIGN_OR_RETURN(page.records, store_.List(kind, owner, first, size + 1));
  if (std::ssize(page.records) > size) {
    page.next_token = absl::StrCat(page.records.back().serial);
    page.records.pop_back();
  }
  return page;
}

}  // namespace gasworks
