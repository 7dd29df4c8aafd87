#include "server/session/sessions.h"

#include <algorithm>
#include <random>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "proto/support/names.h"
#include "proto/support/status.h"
#include "server/recipe/resolve.h"

namespace gasworks {
namespace {

constexpr int kDefaultPageSize = 100;
constexpr int kLargestPageSize = 1000;

std::string NewName(const std::string& instance) {
  std::random_device entropy;
  return absl::StrFormat("sessions/%s-%08x%04x", instance, entropy(), entropy() & 0xFFFF);
}

}  // namespace

absl::StatusOr<std::shared_ptr<Session>> Sessions::Create(const v1::Recipe& recipe,
                                                          const std::string& request_id,
                                                          const Caller& caller) {
  const size_t request_hash = std::hash<std::string>()(recipe.SerializeAsString());
  std::unique_lock lock(mutex_);
  const auto earlier = [&]() -> const Entry* {
    for (const auto& [serial, entry] : entries_) {
      if (!request_id.empty() && entry.request_id == request_id) return &entry;
    }
    return nullptr;
  };
  spun_up_.wait(lock, caller.stop, [&] { return earlier() == nullptr || earlier()->session; });
  RETURN_IF_ERROR(caller.StillWaiting());
  if (earlier() != nullptr) {
    if (earlier()->request_hash == request_hash) return earlier()->session;
    return Invalid("request_id ", Quoted(request_id),
                   " was used for another recipe; a different request needs a new id");
  }
  if (entries_.size() >= backend_.limits.max_sessions) {
    return absl::ResourceExhaustedError(absl::StrCat("this server is at its --max-sessions of ",
                                                     backend_.limits.max_sessions, "; delete one"));
  }

  const uint64_t serial = ++last_serial_;
  const std::string name = NewName(instance_);
  entries_[serial] = {name, request_id, request_hash, nullptr};
  lock.unlock();

  absl::StatusOr<std::shared_ptr<Session>> session;
  const absl::Cleanup settle = [&] {
    lock.lock();
    if (session.ok()) {
      entries_[serial].session = *session;
    } else {
      entries_.erase(serial);
    }
    spun_up_.notify_all();
  };
  session = SpinUp(name, recipe, caller);
  if (!session.ok()) return session.status();
  return *session;
}

absl::StatusOr<std::shared_ptr<Session>> Sessions::SpinUp(const std::string& name,
                                                          const v1::Recipe& recipe,
                                                          const Caller& caller) const {
  ASSIGN_OR_RETURN(v1::Recipe resolved, Resolve(recipe));
  ASSIGN_OR_RETURN(auto simulation, Simulation::Start(backend_, resolved, caller));
  return std::make_shared<Session>(backend_, name, std::move(resolved), std::move(simulation));
}

absl::StatusOr<std::shared_ptr<Session>> Sessions::Find(const std::string& name) const {
  if (!name.starts_with("sessions/")) {
    return Invalid("name is ", Quoted(name), "; it must be like \"sessions/ID\"");
  }
  const std::lock_guard lock(mutex_);
  for (const auto& [serial, entry] : entries_) {
    if (entry.name == name && entry.session) return entry.session;
  }
  return absl::NotFoundError(absl::StrCat("unknown session ",
                                          Quoted(name.substr(name.find('/') + 1)),
                                          "; list the sessions to see which exist"));
}

absl::Status Sessions::Delete(const std::string& name) {
  ASSIGN_OR_RETURN(const std::shared_ptr<Session> session, Find(name));
  session->Close();
  const std::lock_guard lock(mutex_);
  std::erase_if(entries_, [&](const auto& entry) { return entry.second.name == name; });
  return absl::OkStatus();
}

absl::StatusOr<v1::ListSessionsResponse> Sessions::List(int page_size,
                                                        const std::string& page_token) const {
  if (page_size < 0) return Invalid("page_size is ", page_size, "; it must not be negative");
  page_size = page_size == 0 ? kDefaultPageSize : std::min(page_size, kLargestPageSize);
  uint64_t first = 0;
  if (!page_token.empty() && !absl::SimpleAtoi(page_token, &first)) {
    return Invalid("page_token is ", Quoted(page_token), "; it must come from an earlier page");
  }
  v1::ListSessionsResponse page;
  const std::lock_guard lock(mutex_);
  for (const auto& [serial, entry] : entries_) {
    if (serial < first || !entry.session) continue;
    if (page.sessions_size() == page_size) {
      page.set_next_page_token(absl::StrCat(serial));
      break;
    }
    *page.add_sessions() = entry.session->Describe(false);
  }
  return page;
}

size_t Sessions::Count() const {
  const std::lock_guard lock(mutex_);
  return entries_.size();
}

}  // namespace gasworks
