#include "server/session/sessions.h"

#include <algorithm>
#include <map>

#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/render/guarded.h"
#include "server/session/description.h"
#include "server/session/new_session.h"
#include "server/session/paging.h"
#include "server/sync/stop.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

constexpr absl::Duration kReapInterval = absl::Seconds(1);
constexpr double kFlushSeconds = 10;
constexpr int kFollowsPerLease = 4;
// So few that the sessions of a lost replica spread over the others.
constexpr size_t kAdoptionsAtATime = 2;

}  // namespace

absl::StatusOr<std::unique_ptr<Sessions>> Sessions::Open(const Backend& backend,
                                                         store::Store& store,
                                                         RecordCreator& creator) {
  std::unique_ptr<Sessions> sessions(new Sessions(backend, store, creator));
  RETURN_IF_ERROR(sessions->Start());
  return sessions;
}

absl::Status Sessions::Start() {
  ASSIGN_OR_RETURN(const std::vector<store::Replica> others, store_.Fleet().LiveReplicas());
  {
    const absl::MutexLock lock(&reap_mutex_);
    after_downtime_ = others.empty();
    RecordHeartbeat();
  }
  lease_.emplace(store_.Fleet(), backend_.metrics);
  backend_.gpu.Memory().SetReclaim(std::bind_front(&Sessions::EvictOne, this));
  reaper_ = std::jthread([this](const std::stop_token& stop) {
    while (SleepFor(kReapInterval, stop)) Reap(stop);
  });
  follower_ = std::jthread([this](const std::stop_token& stop) {
    while (SleepFor(store_.Fleet().Term() / kFollowsPerLease, stop)) Follow();
  });
  return store_.Shared() ? absl::OkStatus() : held_.AdoptOrphans(SIZE_MAX);
}

// A failure must not stop a server on a full disk. The next heartbeat makes up for it.
void Sessions::RecordHeartbeat() {
  last_heartbeat_ = backend_.now();
  if (store_.RecordHeartbeat(last_heartbeat_, after_downtime_).ok()) after_downtime_ = false;
}

void Sessions::Follow() {
  const auto follow = [this] {
    RETURN_IF_ERROR(held_.Reconcile());
    if (store_.Shared()) store_.ReportUsage();
    return Draining() ? absl::OkStatus() : held_.AdoptOrphans(kAdoptionsAtATime);
  };
  Guarded(follow).IgnoreError();  // The store has logged it, and the next round tries again.
}

Sessions::~Sessions() {
  if (!lease_) return;
  std::stop_source at_once;
  at_once.request_stop();
  Suspend(at_once.get_token());
  backend_.gpu.Memory().SetReclaim(nullptr);
}

void Sessions::PrepareHandOver(const std::stop_token& stop) {
  lease_->Raise(store::ReplicaState::kDraining);
  if (!store_.Shared()) return;
  for (const auto& session : held_.All()) session->CheckpointUnless(stop);
}

void Sessions::Suspend(const std::stop_token& stop) {
  reaper_ = {};
  follower_ = {};
  // All at once, so that none competes with another's checkpoint.
  for (const auto& session : held_.All()) session->StopPlaying();
  if (store_.Durable()) {
    {
      const absl::MutexLock lock(&reap_mutex_);
      RecordHeartbeat();
    }
    held_.HandOver(stop);
    FlushGpuTime();
  }
  lease_->Raise(store::ReplicaState::kDrained);
}

Sessions::Found Sessions::Add(
    const std::string& request_id, absl::string_view request, const Caller& caller,
    const std::function<absl::Status(store::Record, RebuiltPlanet&)>& make) {
  const auto add = [&](const store::Record& blank) {
    RebuiltPlanet rebuilt;
    RETURN_IF_ERROR(make(blank, rebuilt));
    // Only to keep the simulation. Find says so if the session cannot be had.
    held_.TakeFrom({blank.name}, std::move(rebuilt)).IgnoreError();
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
      return store_.InsertCopy(record, original.Hold());
    });
  });
}

Sessions::Found Sessions::ForkItem(const std::string& item, const std::string& request_id,
                                   const Caller& caller) {
  return Add(request_id, item, caller, [&](const store::Record& record, RebuiltPlanet&) {
    return store_.InsertCopy(record, {item});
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
    if (!same) return store::RequestIdReused(request_id);
  }
  return session;
}

absl::StatusOr<store::Record> Sessions::Read(const std::string& name, const Caller& caller) {
  if (!name.starts_with(store::kSessions))
    return Invalid("name is ", Quoted(name), "; it must be like \"sessions/ID\"");
  absl::StatusOr<store::Record> record = store_.Get(name);
  if (record.ok() ? record->owner == caller.owner : !absl::IsNotFound(record.status()))
    return record;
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

Sessions::Found Sessions::Find(const std::string& name, const Caller& caller) {
  // In a fleet, only the store can say whether it is still here.
  std::shared_ptr<Session> session = store_.Shared() ? nullptr : held_.Lookup(name);
  if (!session || session->Owner() != caller.owner) {
    ASSIGN_OR_RETURN(const store::Record record, Read(name, caller));
    ASSIGN_OR_RETURN(session, held_.Take(record, caller));
  }
  session->Touch();
  return session;
}

absl::StatusOr<v1::Session> Sessions::Describe(const std::string& name, const Caller& caller) {
  ASSIGN_OR_RETURN(const store::Record record, Read(name, caller));
  if (const std::shared_ptr<Session> session = held_.Lookup(name, record.epoch)) {
    session->Touch();
    return session->Describe();
  }
  if (const absl::Time now = backend_.now();
      now >= record.used + backend_.lifetimes.TouchInterval())
    store_.SetUsed(name, now).IgnoreError();  // A full disk must not stop reads.
  return DescriptionOf(backend_, store_, name);
}

absl::Status Sessions::Remove(const std::string& name) {
  RETURN_IF_ERROR(store_.Remove(name));
  held_.Drop(name, store::Deleted(name));
  return absl::OkStatus();
}

absl::Status Sessions::Delete(const std::string& name, const Caller& caller) {
  RETURN_IF_ERROR(Read(name, caller).status());
  return Remove(name);
}

absl::StatusOr<v1::ListSessionsResponse> Sessions::List(int page_size,
                                                        const std::string& page_token,
                                                        const Caller& caller) {
  ASSIGN_OR_RETURN(const Page page, ListPage(store_, store::kSessions, caller.owner,
                                             SessionPageSize(page_size), page_token));
  v1::ListSessionsResponse response;
  response.set_next_page_token(page.next_token);
  for (const store::Record& record : page.records) {
    const std::shared_ptr<Session> session = held_.Lookup(record.name, record.epoch);
    ASSIGN_OR_RETURN(*response.add_sessions(),
                     session ? session->Describe(false) : DescriptionOf(backend_, store_, record));
  }
  return response;
}

bool Sessions::EvictOne(const std::string& owner) const {
  std::multimap<absl::Time, std::shared_ptr<Session>> idle;
  for (const auto& session : held_.All()) {
    const std::optional<absl::Time> since = session->IdleSince();
    if (since && (owner.empty() || session->Owner() == owner)) idle.emplace(*since, session);
  }
  return std::ranges::any_of(idle, [](const auto& entry) { return entry.second->Evict(); });
}

absl::Status Sessions::PauseIf(const std::function<bool(const std::string& owner)>& selected) {
  ASSIGN_OR_RETURN(const std::vector<store::Record> playing, store_.PlayingSessions());
  absl::Status status;
  for (const store::Record& record : playing) {
    if (!selected(record.owner)) continue;
    Log(Severity::kInfo, "pausing a session whose owner has no token",
        {{"session", record.name}, {"client", record.owner}});
    const Found session = held_.Take(record, {});
    status.Update(session.ok() ? (*session)->Pause() : session.status());
  }
  return status;
}

absl::Status Sessions::EndExpired(const std::stop_token& stop) {
  const Lifetimes& lifetimes = backend_.lifetimes;
  if (lifetimes.Unused() == absl::InfiniteDuration()) return absl::OkStatus();
  const absl::Time now = backend_.now();
  ASSIGN_OR_RETURN(
      const std::vector<store::Record> unused,
      store_.SessionsUnusedSince(now - lifetimes.Unused() - lifetimes.TouchInterval()));
  for (const store::Record& record : unused) {
    if (stop.stop_requested()) break;
    // On a full disk, its last use may be known only here.
    if (const auto session = held_.Lookup(record.name); session && !session->Expired()) continue;
    ASSIGN_OR_RETURN(const bool expired, store_.Expire(record, now));
    if (!expired) continue;
    held_.Drop(record.name, store::Deleted(record.name));
    backend_.metrics.sessions_expired.Increment();
    Log(Severity::kInfo, "expired", {{"session", record.name}});
  }
  return absl::OkStatus();
}

void Sessions::FlushGpuTime() {
  for (const auto& [owner, seconds] : backend_.metrics.TakeOwnerCharges()) {
    if (!store_.AddGpuSeconds(owner, seconds).ok()) backend_.metrics.ChargeOwner(owner, seconds);
  }
}

void Sessions::Reap(const std::stop_token& stop) {
  const Lifetimes& lifetimes = backend_.lifetimes;
  const auto evict_if_idle = [&](Session& session) {
    const std::optional<absl::Time> since = session.IdleSince();
    if (since && backend_.now() - *since > absl::Seconds(lifetimes.idle_seconds)) session.Evict();
    return absl::OkStatus();
  };
  const absl::MutexLock lock(&reap_mutex_);
  // After a crash, the time since the last one counts as downtime.
  if (backend_.now() - last_heartbeat_ > std::min(lifetimes.TouchInterval(), absl::Minutes(1)))
    RecordHeartbeat();
  if (!after_downtime_) Guarded([&] { return EndExpired(stop); }).IgnoreError();
  for (const auto& session : held_.All()) {
    if (!stop.stop_requested()) Guarded([&] { return evict_if_idle(*session); }).IgnoreError();
  }
  held_.ForgetStored();
  if (SecondsSince(last_flush_) < kFlushSeconds) return;
  last_flush_ = Clock::now();
  FlushGpuTime();
}

}  // namespace gasworks
