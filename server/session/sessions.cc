#include "server/session/sessions.h"

#include <algorithm>

#include "absl/time/clock.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/planet/resolve.h"
#include "server/render/guarded.h"
#include "server/session/checkpoint.h"
#include "server/session/player.h"
#include "server/session/saved_session.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

constexpr int kDefaultPageSize = 100;
constexpr int kLargestPageSize = 1000;

void DescribePlanet(const Revival& revival, store::Record& record) {
  record.used = absl::Now();
  record.version = {revival.simulation->Step(), revival.revision};
  record.preset = revival.recipe.preset();
  record.seed = revival.recipe.seed();
  record.state_bytes = StateBytes(*revival.simulation);
}

absl::Status RestoreInto(const Backend& backend, store::Store& store, const store::Source& file,
                         const Caller& caller, store::Record record, Revival& revival) {
  ASSIGN_OR_RETURN(SavedHistory history, ReadSavedHistory(file, caller));
  store::Past past{history.step, std::move(history.journal)};
  ASSIGN_OR_RETURN(past.checkpoint, store.Checkpoints().Draft());
  // Textures cannot be larger than the memory that they have to fit, plus their projection.
  const int64_t largest = backend.gpu.Memory().LimitBytes();
  int64_t size = 0;
  RETURN_IF_ERROR(store::CopyAll(file, [&](absl::string_view bytes) {
    size += std::ssize(bytes);
    if (size > largest) return Invalid("it is larger than the server's --memory-budget");
    RETURN_IF_ERROR(store.CheckRoom(caller.owner, size));
    return past.checkpoint->Append(bytes);
  }));
  if (size == 0) past.checkpoint.reset();
  RETURN_IF_ERROR(Revive(backend, past, caller, revival, /*strict=*/true));
  DescribePlanet(revival, record);
  if (past.checkpoint) RETURN_IF_ERROR(store.Checkpoints().Publish(*past.checkpoint, record.name));
  absl::Status inserted = store.Insert(record, past.journal, history.recipe);
  if (!inserted.ok()) store.Checkpoints().Remove(record.name);
  return inserted;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Sessions>> Sessions::Open(const Backend& backend,
                                                         store::Store& store,
                                                         Registrar& registrar) {
  std::unique_ptr<Sessions> sessions(new Sessions(backend, store, registrar));
  ASSIGN_OR_RETURN(const auto records, store.List(store::kSessions, std::nullopt));
  for (const store::Record& record : records)
    sessions->by_name_[record.name] = std::make_shared<Session>(backend, store, record);
  backend.gpu.Memory().SetReclaim(std::bind_front(&Sessions::EvictOne, sessions.get()));
  for (const auto& session : sessions->All()) session->ResumePlaying();
  sessions->reaper_ = std::jthread(std::bind_front(&Sessions::ReapIdleSessions, sessions.get()));
  return sessions;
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
  for (const auto& session : All()) session->CheckpointUnless(stop);
}

Sessions::Found Sessions::Add(const std::string& request_id, absl::string_view request,
                              const Caller& caller,
                              const std::function<absl::Status(store::Record, Revival&)>& make) {
  const auto add = [&](const store::Record& blank) {
    Revival revival;
    RETURN_IF_ERROR(make(blank, revival));
    ASSIGN_OR_RETURN(store::Record record, store_.Get(blank.name));
    auto session =
        std::make_shared<Session>(backend_, store_, std::move(record), std::move(revival));
    const std::lock_guard lock(mutex_);
    by_name_[blank.name] = std::move(session);
    return absl::OkStatus();
  };
  ASSIGN_OR_RETURN(const std::string name,
                   registrar_.Register(store::kSessions, request_id, request, caller, add));
  return Find(name, caller);
}

Sessions::Found Sessions::Create(const v1::Recipe& recipe, const std::string& request_id,
                                 const Caller& caller) {
  return Add(request_id, recipe.SerializeAsString(), caller, [&](auto record, Revival& revival) {
    const Clock::time_point start = Clock::now();
    ASSIGN_OR_RETURN(revival.recipe, Resolve(recipe));
    RETURN_IF_ERROR(Simulation::CheckStart(backend_, revival.recipe));
    ASSIGN_OR_RETURN(revival.simulation, Simulation::Make(backend_, revival.recipe, caller));
    RETURN_IF_ERROR(store_.CheckRoom(caller.owner, StateBytes(*revival.simulation)));
    RETURN_IF_ERROR(
        revival.simulation->RunTo(static_cast<int64_t>(revival.recipe.steps()), caller));
    revival.revision = 1;
    revival.replay_seconds = SecondsSince(start);
    DescribePlanet(revival, record);
    const std::string bytes = revival.recipe.SerializeAsString();
    return store_.Insert(record, {store::Compress(bytes)}, bytes);
  });
}

Sessions::Found Sessions::Fork(Session& original, const std::string& request_id,
                               const Caller& caller) {
  return Add(request_id, original.Name(), caller, [&](const store::Record& record, Revival&) {
    return original.During(caller, {.planet = false, .checkpoint = true},
                           [&](const auto&) { return store_.InsertCopy(record, original.Name()); });
  });
}

Sessions::Found Sessions::ForkItem(const std::string& item, const std::string& request_id,
                                   const Caller& caller) {
  return Add(request_id, item, caller, [&](const store::Record& record, Revival&) {
    return store_.InsertCopy(record, item);
  });
}

Sessions::Found Sessions::Restore(const store::Source& file, const std::string& request_id,
                                  const Caller& caller) {
  Found session = Add(request_id, "a file", caller, [&](auto record, Revival& revival) {
    return RestoreInto(backend_, store_, file, caller, std::move(record), revival);
  });
  if (!absl::IsDataLoss(session.status()) && !absl::IsInvalidArgument(session.status()))
    return session;
  return Invalid("the file cannot be restored: ", session.status().message());
}

std::shared_ptr<Session> Sessions::Lookup(const std::string& name) const {
  const std::lock_guard lock(mutex_);
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

std::vector<std::shared_ptr<Session>> Sessions::All() const {
  std::vector<std::shared_ptr<Session>> all;
  const std::lock_guard lock(mutex_);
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
      " for lack of use; to keep one for good, save it to a file or to the gallery"));
}

absl::Status Sessions::End(Session& session, bool expired) {
  RETURN_IF_ERROR(session.End(expired));
  const std::lock_guard lock(mutex_);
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
  ASSIGN_OR_RETURN(const Registrar::Page page,
                   registrar_.List(store::kSessions, caller.owner, page_size, page_token));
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
  std::multimap<Clock::time_point, std::shared_ptr<Session>> idle;
  for (const auto& session : All()) {
    const std::optional<Clock::time_point> since = session->IdleSince();
    if (since && (owner.empty() || session->Owner() == owner)) idle.emplace(*since, session);
  }
  return std::ranges::any_of(idle, [](const auto& entry) { return entry.second->Evict(); });
}

void Sessions::ReapIdleSessions(const std::stop_token& stop) {
  const auto tidy = [&](Session& session) {
    if (session.Expired()) {
      RETURN_IF_ERROR(End(session, true));
      backend_.metrics.sessions_expired.Increment();
      Log(Severity::kInfo, "expired", {{"session", session.Name()}});
    } else if (const auto since = session.IdleSince();
               since && SecondsSince(*since) > backend_.lifetimes.idle_seconds) {
      session.Evict();
    }
    return absl::OkStatus();
  };
  while (!stop.stop_requested()) {
    for (const auto& session : All()) {
      if (!stop.stop_requested()) Guarded([&] { return tidy(*session); }).IgnoreError();
    }
    SleepUntil(Clock::now() + std::chrono::seconds(1), stop);
  }
}

}  // namespace gasworks
