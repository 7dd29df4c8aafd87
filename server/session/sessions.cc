#include "server/session/sessions.h"

#include <algorithm>

#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/render/guarded.h"
#include "server/session/new_session.h"
#include "server/session/paging.h"
#include "server/sync/stop.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

constexpr int kDefaultPageSize = 100;
constexpr int kLargestPageSize = 1000;
constexpr absl::Duration kReapInterval = absl::Seconds(1);

}  // namespace

absl::StatusOr<std::unique_ptr<Sessions>> Sessions::Open(const Backend& backend,
                                                         store::Store& store,
                                                         RecordCreator& creator) {
  std::unique_ptr<Sessions> sessions(new Sessions(backend, store, creator));
  RETURN_IF_ERROR(sessions->ReadStore());
  backend.gpu.Memory().SetReclaim(std::bind_front(&Sessions::EvictOne, sessions.get()));
  for (const auto& session : sessions->All()) session->ResumePlaying();
  sessions->reaper_ = std::jthread([self = sessions.get()](const std::stop_token& stop) {
    while (SleepFor(kReapInterval, stop)) self->Reap(stop);
  });
  return sessions;
}

absl::Status Sessions::ReadStore() {
  const absl::MutexLock reap_lock(&reap_mutex_);
  const absl::Time now = backend_.now();
  ASSIGN_OR_RETURN(last_heartbeat_, store_.LastHeartbeat());
  downtime_ = std::max(now - last_heartbeat_, absl::ZeroDuration());
  ASSIGN_OR_RETURN(std::vector<store::Record> records, store_.AllSessions());
  for (store::Record& record : records) {
    record.used = std::min(record.used + downtime_, now);
    auto session = std::make_shared<Session>(backend_, store_, std::move(record));
    const absl::MutexLock lock(&mutex_);
    by_name_[session->Name()] = session;
  }
  RecordHeartbeat();
  return absl::OkStatus();
}

// A failure must not stop a server on a full disk. The next heartbeat makes up for it.
void Sessions::RecordHeartbeat() {
  last_heartbeat_ = backend_.now();
  if (store_.RecordHeartbeat(last_heartbeat_, downtime_).ok()) downtime_ = absl::ZeroDuration();
}

Sessions::~Sessions() {
  std::stop_source at_once;
  at_once.request_stop();
  Suspend(at_once.get_token());
  backend_.gpu.Memory().SetReclaim(nullptr);
}

void Sessions::Suspend(const std::stop_token& stop) {
  reaper_ = {};
  for (const auto& session : All()) session->StopPlaying();
  if (!store_.Durable()) return;
  {
    const absl::MutexLock lock(&reap_mutex_);
    RecordHeartbeat();
  }
  for (const auto& session : All()) session->CheckpointUnless(stop);
}

Sessions::Found Sessions::Add(
    const std::string& request_id, absl::string_view request, const Caller& caller,
    const std::function<absl::Status(store::Record, RebuiltPlanet&)>& make) {
  const auto add = [&](const store::Record& blank) {
    RebuiltPlanet rebuilt;
    RETURN_IF_ERROR(make(blank, rebuilt));
    ASSIGN_OR_RETURN(store::Record record, store_.Get(blank.name));
    auto session =
        std::make_shared<Session>(backend_, store_, std::move(record), std::move(rebuilt));
    const absl::MutexLock lock(&mutex_);
    by_name_[blank.name] = std::move(session);
    return absl::OkStatus();
  };
  ASSIGN_OR_RETURN(const std::string name,
                   creator_.Create(store::kSessions, request_id, request, caller, add));
  return Find(name, caller);
}

Sessions::Found Sessions::Create(const v1::Recipe& recipe, const std::string& request_id,
                                 const Caller& caller) {
  return Add(
      request_id, recipe.SerializeAsString(), caller, [&](auto record, RebuiltPlanet& rebuilt) {
        return InsertFromRecipe(backend_, store_, recipe, caller, std::move(record), rebuilt);
      });
}

Sessions::Found Sessions::Fork(Session& original, const std::string& request_id,
                               const Caller& caller) {
  return Add(request_id, original.Name(), caller, [&](const store::Record& record, RebuiltPlanet&) {
    return original.WithState(caller, {.planet = false, .checkpoint = true}, [&](const auto&) {
      return store_.InsertCopy(record, original.Name());
    });
  });
}

Sessions::Found Sessions::ForkItem(const std::string& item, const std::string& request_id,
                                   const Caller& caller) {
  return Add(request_id, item, caller, [&](const store::Record& record, RebuiltPlanet&) {
    return store_.InsertCopy(record, item);
  });
}

Sessions::Found Sessions::Restore(const store::Source& file, const std::string& request_id,
                                  const Caller& caller) {
  bool is_retry = true;
  // The file's digest is known only once it has been read, so it is compared afterwards.
  Found session = Add(request_id, "a file", caller, [&](auto record, RebuiltPlanet& rebuilt) {
    is_retry = false;
    return InsertFromFile(backend_, store_, file, caller, std::move(record), rebuilt);
  });
  if (session.ok() && is_retry) {
    ASSIGN_OR_RETURN(const store::Record earlier, store_.Get((*session)->Name()));
    ASSIGN_OR_RETURN(const bool same, IsFileOf(backend_, earlier, file));
    if (!same) return RequestIdReused(request_id);
  }
  return session;
}

std::shared_ptr<Session> Sessions::Lookup(const std::string& name) const {
  const absl::MutexLock lock(&mutex_);
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

std::vector<std::shared_ptr<Session>> Sessions::All() const {
  std::vector<std::shared_ptr<Session>> all;
  const absl::MutexLock lock(&mutex_);
  all.reserve(by_name_.size());
  for (const auto& [name, session] : by_name_) all.push_back(session);
  return all;
}

Sessions::Found Sessions::Find(const std::string& name, const Caller& caller) {
  if (!name.starts_with(store::kSessions))
    return Invalid("name is ", Quoted(name), "; it must be like \"sessions/ID\"");
  if (auto session = Lookup(name); session && session->Owner() == caller.owner) {
    session->Touch();
    return session;
  }
  const std::string id = Quoted(name.substr(name.find('/') + 1));
  ASSIGN_OR_RETURN(const std::optional<absl::Time> expiry, store_.ExpiryOf(name, caller.owner));
  if (!expiry) {
    return absl::NotFoundError(
        absl::StrCat("unknown session ", id, "; list the sessions to see which exist"));
  }
  return absl::NotFoundError(absl::StrCat(
      "session ", id, " expired at ", absl::FormatTime("%F %R UTC", *expiry, absl::UTCTimeZone()),
      " for lack of use; to keep one permanently, save it to a file or to the gallery"));
}

absl::Status Sessions::End(Session& session, bool expired) {
  RETURN_IF_ERROR(session.End(expired));
  const absl::MutexLock lock(&mutex_);
  by_name_.erase(session.Name());
  return absl::OkStatus();
}

absl::Status Sessions::Delete(const std::string& name, const Caller& caller) {
  ASSIGN_OR_RETURN(const std::shared_ptr<Session> session, Find(name, caller));
  return End(*session, false);
}

absl::StatusOr<v1::ListSessionsResponse> Sessions::List(int page_size,
                                                        const std::string& page_token,
                                                        const Caller& caller) {
  page_size = page_size == 0 ? kDefaultPageSize : std::min(page_size, kLargestPageSize);
  ASSIGN_OR_RETURN(const Page page,
                   ListPage(store_, store::kSessions, caller.owner, page_size, page_token));
  v1::ListSessionsResponse response;
  response.set_next_page_token(page.next_token);
  for (const store::Record& record : page.records) {
    if (const std::shared_ptr<Session> session = Lookup(record.name)) {
      ASSIGN_OR_RETURN(*response.add_sessions(), session->Describe(false));
    }
  }
  return response;
}

bool Sessions::EvictOne(const std::string& owner) const {
  std::multimap<absl::Time, std::shared_ptr<Session>> idle;
  for (const auto& session : All()) {
    const std::optional<absl::Time> since = session->IdleSince();
    if (since && (owner.empty() || session->Owner() == owner)) idle.emplace(*since, session);
  }
  return std::ranges::any_of(idle, [](const auto& entry) { return entry.second->Evict(); });
}

absl::Status Sessions::PauseIf(const std::function<bool(const std::string& owner)>& selected) {
  absl::Status status;
  for (const auto& session : All()) {
    const absl::StatusOr<Session::Playback> playback = session->CurrentPlayback();
    if (!playback.ok() || !playback->playing || !selected(session->Owner())) continue;
    Log(Severity::kInfo, "pausing a session whose owner has no token",
        {{"session", session->Name()}, {"client", session->Owner()}});
    status.Update(session->Pause());
  }
  return status;
}

void Sessions::Reap(const std::stop_token& stop) {
  const Lifetimes& lifetimes = backend_.lifetimes;
  const auto reap = [&](Session& session) {
    if (session.Expired()) {
      RETURN_IF_ERROR(End(session, true));
      backend_.metrics.sessions_expired.Increment();
      Log(Severity::kInfo, "expired", {{"session", session.Name()}});
    } else if (const auto since = session.IdleSince();
               since && backend_.now() - *since > absl::Seconds(lifetimes.idle_seconds)) {
      session.Evict();
    }
    return absl::OkStatus();
  };
  const absl::MutexLock lock(&reap_mutex_);
  // After a crash, the time since the last one counts as downtime.
  if (backend_.now() - last_heartbeat_ > std::min(lifetimes.TouchInterval(), absl::Minutes(1)))
    RecordHeartbeat();
  for (const auto& session : All()) {
    if (!stop.stop_requested()) Guarded([&] { return reap(*session); }).IgnoreError();
  }
}

}  // namespace gasworks
