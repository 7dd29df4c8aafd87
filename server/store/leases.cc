#include "server/store/leases.h"

#include <random>

#include "absl/strings/str_format.h"
#include "proto/support/status.h"
#include "server/store/record_tables.h"

namespace gasworks::store {
namespace {

// The rows have a name and an epoch.
absl::StatusOr<std::vector<Hold>> HoldsIn(const absl::StatusOr<std::vector<Row>>& rows) {
  RETURN_IF_ERROR(rows.status());
  std::vector<Hold> holds;
  for (const Row& row : *rows) holds.push_back({row[0].bytes, row[1].integer});
  return holds;
}

}  // namespace

Leases::Leases(Database& database, const std::string& instance, absl::Duration term)
    : database_(database),
      instance_(instance),
      id_(absl::StrFormat("%s.%08x", instance, std::random_device()())),
      term_(term) {}

absl::StatusOr<ReplicaState> Leases::Renew(ReplicaState state, int64_t sessions) {
  ASSIGN_OR_RETURN(
      const auto rows,
      database_.Query("INSERT INTO replicas VALUES (?1, ?2, ?3, ?4, ?5, now_ms() + ?6) "
                      "ON CONFLICT (id) DO UPDATE SET sessions = ?5, expires = excluded.expires, "
                      "state = CASE WHEN replicas.state > ?4 THEN replicas.state ELSE ?4 END "
                      "RETURNING state",
                      {id_, instance_, GASWORKS_VERSION, static_cast<int64_t>(state), sessions,
                       absl::ToInt64Milliseconds(term_)}));
  absl::ReleasableMutexLock lock(&mutex_);
  const bool first = !renewed_;
  if (first || absl::Seconds(SecondsSince(*renewed_)) > term_) unbroken_since_ = Clock::now();
  renewed_ = Clock::now();
  lock.Release();
  // Replicas that were killed leave their rows.
  if (first)
    database_.Query("DELETE FROM replicas WHERE expires < now_ms() - 600000").IgnoreError();
  return static_cast<ReplicaState>(rows[0][0].integer);
}

absl::Status Leases::Leave() {
  return database_.Query("DELETE FROM replicas WHERE id = ?1", {id_}).status();
}

absl::StatusOr<std::vector<Replica>> Leases::LiveReplicas() {
  ASSIGN_OR_RETURN(const auto rows,
                   database_.Query("SELECT id, instance, version, state, sessions FROM replicas "
                                   "WHERE expires > now_ms() ORDER BY id"));
  std::vector<Replica> replicas;
  replicas.reserve(rows.size());
  for (const Row& row : rows) {
    replicas.push_back({row[0].bytes, row[1].bytes, row[2].bytes,
                        static_cast<ReplicaState>(row[3].integer), row[4].integer});
  }
  return replicas;
}

absl::Status Leases::AskToDrain(const std::string& id) {
  return database_
      .Query("UPDATE replicas SET state = ?2 WHERE id = ?1 AND state < ?2",
             {id, static_cast<int64_t>(ReplicaState::kDraining)})
      .status();
}

absl::StatusOr<Record> Leases::Take(const std::string& name, std::optional<int64_t> from_epoch) {
  Record record;
  RETURN_IF_ERROR(database_.Transact(Survives::kProcessCrash, [&](Connection& connection) {
    if (from_epoch) RETURN_IF_ERROR(LockHold(connection, {name, *from_epoch}));
    RETURN_IF_ERROR(connection.Run(
        "UPDATE holds SET epoch = epoch + 1, holder = ?2 WHERE name = ?1", {name, id_}));
    ASSIGN_OR_RETURN(record, SelectRecord(connection, name));
    return absl::OkStatus();
  }));
  return record;
}

absl::Status Leases::Release(const Hold& hold) {
  return database_
      .Query("UPDATE holds SET epoch = epoch + 1, holder = '' WHERE name = ?1 AND epoch = ?2",
             {hold.name, hold.epoch})
      .status();
}

absl::Status Leases::Check(const Hold& hold) {
  return database_.Use([&](Connection& connection) { return CheckHold(connection, hold); });
}

absl::StatusOr<std::vector<Hold>> Leases::Holds() {
  return HoldsIn(database_.Query("SELECT name, epoch FROM holds WHERE holder = ?1", {id_}));
}

absl::StatusOr<std::vector<Hold>> Leases::Orphans() {
  absl::ReleasableMutexLock lock(&mutex_);
  const bool settled = renewed_ && absl::Seconds(SecondsSince(*renewed_)) < term_ &&
                       absl::Seconds(SecondsSince(unbroken_since_)) > term_;
  lock.Release();
  return HoldsIn(database_.Query(
      "SELECT name, epoch FROM records JOIN holds USING (name) WHERE pace > 0 AND (holder = '' OR "
      "?1 = 1 AND holder NOT IN (SELECT id FROM replicas WHERE expires > now_ms()))",
      {int64_t{settled ? 1 : 0}}));
}

}  // namespace gasworks::store
