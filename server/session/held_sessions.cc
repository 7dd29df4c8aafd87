#include "server/session/held_sessions.h"

#include <algorithm>
#include <random>

#include "absl/cleanup/cleanup.h"
#include "proto/support/status.h"
#include "server/sync/stoppable_lock.h"
#include "server/telemetry/log.h"

namespace gasworks {

std::shared_ptr<Session> HeldSessions::LookupLocked(const std::string& name, int64_t epoch) const {
  const auto found = by_name_.find(name);
  const bool current =
      found != by_name_.end() && !found->second->Ended() && found->second->Hold().epoch >= epoch;
  return current ? found->second : nullptr;
}

std::shared_ptr<Session> HeldSessions::Lookup(const std::string& name, int64_t epoch) const {
  const absl::MutexLock lock(&mutex_);
  return LookupLocked(name, epoch);
}

std::vector<std::shared_ptr<Session>> HeldSessions::All() const {
  std::vector<std::shared_ptr<Session>> all;
  const absl::MutexLock lock(&mutex_);
  all.reserve(by_name_.size());
  for (const auto& [name, session] : by_name_) all.push_back(session);
  return all;
}

HeldSessions::Found HeldSessions::Add(const std::string& name, int64_t enough, const Caller& caller,
                                      RebuiltPlanet planet,
                                      const std::function<absl::StatusOr<store::Record>()>& take) {
  {
    // Or two calls here would take it from each other.
    StoppableLock lock(&mutex_, caller.stop);
    lock.Await([&]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) { return !being_taken_.contains(name); });
    RETURN_IF_ERROR(caller.StillWaiting());
    if (std::shared_ptr<Session> session = LookupLocked(name, enough)) return session;
    being_taken_.insert(name);
  }
  const absl::Cleanup done = [&] {
    const absl::MutexLock lock(&mutex_);
    being_taken_.erase(name);
  };
  ASSIGN_OR_RETURN(store::Record record, take());
  Drop(name, store::Moved());  // What is left of an earlier epoch.
  auto session = std::make_shared<Session>(backend_, store_, std::move(record), std::move(planet));
  {
    const absl::MutexLock lock(&mutex_);
    by_name_[name] = session;
  }
  session->ResumePlaying();
  return session;
}

HeldSessions::Found HeldSessions::Take(const store::Record& record, const Caller& caller) {
  return Add(record.name, record.epoch, caller, {}, [&] {
    absl::StatusOr<store::Record> taken = store_.Fleet().Take(record.name);
    if (taken.ok() && !record.holder.empty() && record.holder != store_.Fleet().Id()) {
      backend_.metrics.RecordHandover("taken");
      Log(Severity::kInfo, "taken", {{"session", record.name}, {"from", record.holder}});
    }
    return taken;
  });
}

HeldSessions::Found HeldSessions::TakeFrom(const store::Hold& hold, RebuiltPlanet planet) {
  return Add(hold.name, hold.epoch + 1, {}, std::move(planet),
             [&] { return store_.Fleet().Take(hold.name, hold.epoch); });
}

void HeldSessions::Drop(const std::shared_ptr<Session>& session, const absl::Status& why) {
  // First: its player must not be left with the last reference, which would join that thread.
  session->Close(why);
  const absl::MutexLock lock(&mutex_);
  const auto found = by_name_.find(session->Name());
  if (found != by_name_.end() && found->second == session) by_name_.erase(found);
}

void HeldSessions::Drop(const std::string& name, const absl::Status& why) {
  absl::ReleasableMutexLock lock(&mutex_);
  const auto found = by_name_.find(name);
  const std::shared_ptr<Session> session = found == by_name_.end() ? nullptr : found->second;
  lock.Release();
  if (session) Drop(session, why);
}

void HeldSessions::ForgetStored() {
  const absl::MutexLock lock(&mutex_);
  // With one reference, nobody can be using it, nor begin to.
  std::erase_if(by_name_, [](const auto& entry) {
    return entry.second.use_count() == 1 && entry.second->OnlyStored();
  });
}

absl::Status HeldSessions::Reconcile() {
  store::Leases& fleet = store_.Fleet();
  // Before the holds are read, so that each of these is among them unless it has gone.
  const std::vector<std::shared_ptr<Session>> sessions = All();
  const absl::StatusOr<std::vector<store::Hold>> holds = fleet.Holds();
  for (const auto& session : sessions) {
    if (holds.ok() && std::ranges::find(*holds, session->Hold()) == holds->end())
      session->Confirm().IgnoreError();
    const absl::Status why = session->CheckNotEnded();
    if (!why.ok()) Drop(session, why);
    if (!absl::IsResourceExhausted(why)) continue;
    const absl::MutexLock lock(&mutex_);
    too_large_[session->Name()] = Clock::now();
  }
  RETURN_IF_ERROR(holds.status());
  for (const store::Hold& hold : *holds) {
    absl::ReleasableMutexLock lock(&mutex_);
    const bool here = being_taken_.contains(hold.name) || LookupLocked(hold.name, hold.epoch);
    lock.Release();
    if (!here) RETURN_IF_ERROR(fleet.Release(hold));
  }
  return absl::OkStatus();
}

absl::Status HeldSessions::AdoptOrphans(size_t most) {
  constexpr double kTurnSeconds = 30;
  ASSIGN_OR_RETURN(std::vector<store::Hold> orphans, store_.Fleet().Orphans());
  {
    const absl::MutexLock lock(&mutex_);
    std::erase_if(too_large_, [](const decltype(too_large_)::value_type& entry) {
      return SecondsSince(entry.second) > kTurnSeconds;
    });
    std::erase_if(orphans, [this](const store::Hold& orphan) ABSL_SHARED_LOCKS_REQUIRED(mutex_) {
      return too_large_.contains(orphan.name);
    });
  }
  // So that replicas do not all reach for the same ones.
  std::ranges::shuffle(orphans, std::minstd_rand(std::random_device()()));
  orphans.resize(std::min(orphans.size(), most));
  for (const store::Hold& orphan : orphans) {
    const absl::Status status = TakeFrom(orphan).status();
    if (store::IsMoved(status) || absl::IsNotFound(status)) continue;
    RETURN_IF_ERROR(status);
    if (!store_.Shared()) continue;
    backend_.metrics.RecordHandover("adopted");
    Log(Severity::kInfo, "adopted", {{"session", orphan.name}});
  }
  return absl::OkStatus();
}

void HeldSessions::HandOver(const std::stop_token& stop) {
  for (const auto& session : All()) {
    if (session->Ended()) continue;
    session->StopPlaying();
    session->CheckpointUnless(stop);
    Drop(session, store::Moved());
    if (store_.Fleet().Release(session->Hold()).ok() && store_.Shared())
      backend_.metrics.RecordHandover("released");
  }
  Reconcile().IgnoreError();
}

}  // namespace gasworks
