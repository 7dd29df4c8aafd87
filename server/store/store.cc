#include "server/store/store.h"

#include <set>
#include <utility>

#include "absl/strings/str_format.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/store/compressed_blocks.h"
#include "server/store/record_tables.h"
#include "server/store/schema.h"
#include "server/telemetry/log.h"

namespace gasworks::store {

Store::Store(Options options, Metrics& metrics)
    : options_(std::move(options)),
      metrics_(metrics),
      checkpoints_(Durable() ? options_.folder / kCheckpointFolder : "") {}

absl::StatusOr<std::unique_ptr<Store>> Store::Open(const Options& options, Metrics& metrics) {
  std::unique_ptr<Store> store(new Store(options, metrics));
  RETURN_IF_ERROR(Prefixed(store->Connect(), "cannot use the state in ",
                           Quoted(options.folder.string()), ": "));
  metrics.disk_limit_bytes.Set(static_cast<double>(options.limit_bytes));
  store->ReportUsage();
  return store;
}

absl::Status Store::Connect() {
  std::string path = ":memory:";
  if (Durable()) {
    ASSIGN_OR_RETURN(folder_lock_, FolderLock::Acquire(options_.folder));
    path = std::filesystem::absolute(options_.folder / kDatabaseFile);
  }
  const auto on_error = [this](const absl::Status& status) {
    metrics_.storage_errors.Increment();
    Log(Severity::kError, status.message());
  };
  const absl::MutexLock lock(&mutex_);
  ASSIGN_OR_RETURN(database_, Database::Open(path, on_error));
  RETURN_IF_ERROR(Migrate(*database_));
  ASSIGN_OR_RETURN(const auto rows, database_->Query("SELECT name FROM records"));
  std::set<std::string> names;
  for (const Database::Row& row : rows) names.insert(row[0].bytes);
  checkpoints_.RemoveOrphans(names);
  return absl::OkStatus();
}

absl::Status Store::Transact(Survives survives,
                             const std::function<absl::Status(Database&)>& work) {
  const absl::MutexLock lock(&mutex_);
  Database& database = *database_;
  return database.Transaction(survives, [&] { return work(database); });
}

absl::Status Store::TransactAndReport(const std::function<absl::Status(Database&)>& work) {
  RETURN_IF_ERROR(Transact(Survives::kPowerLoss, work));
  ReportUsage();
  return absl::OkStatus();
}

void Store::ReportUsage() {
  const absl::MutexLock lock(&mutex_);
  if (const absl::StatusOr<Usage> usage = SelectUsage(*database_, std::nullopt); usage.ok())
    metrics_.disk_reserved_bytes.Set(static_cast<double>(usage->disk_bytes));
}

absl::StatusOr<std::vector<Record>> Store::AllSessions() {
  const absl::MutexLock lock(&mutex_);
  return SelectRecords(*database_, "name GLOB ? || '*'", {kSessions});
}

absl::StatusOr<std::vector<Record>> Store::List(const char* kind, const std::string& owner,
                                                int64_t first, int64_t most) {
  const absl::MutexLock lock(&mutex_);
  return SelectRecords(*database_,
                       "name GLOB ? || '*' AND owner = ? AND serial >= ? ORDER BY serial LIMIT ?",
                       {kind, owner, first, most});
}

absl::StatusOr<Record> Store::Get(const std::string& name) {
  const absl::MutexLock lock(&mutex_);
  return SelectRecord(*database_, name);
}

absl::StatusOr<std::optional<Record>> Store::FindByRequestId(const std::string& owner,
                                                             const std::string& request_id) {
  if (request_id.empty()) return std::nullopt;
  const absl::MutexLock lock(&mutex_);
  ASSIGN_OR_RETURN(const auto records,
                   SelectRecords(*database_, "owner = ? AND request_id = ?", {owner, request_id}));
  return records.empty() ? std::nullopt : std::optional(records.front());
}

absl::StatusOr<v1::Recipe> Store::RecipeOf(const std::string& name) {
  absl::ReleasableMutexLock lock(&mutex_);
  ASSIGN_OR_RETURN(const std::string bytes, SelectRecipe(*database_, name));
  lock.Release();
  return ParseRecipe(bytes);
}

absl::StatusOr<History> Store::HistoryOf(const std::string& name) {
  const absl::MutexLock lock(&mutex_);
  ASSIGN_OR_RETURN(const Record record, SelectRecord(*database_, name));
  History history{record.version.step};
  ASSIGN_OR_RETURN(history.journal, SelectJournal(*database_, name));
  ASSIGN_OR_RETURN(history.checkpoint, checkpoints_.Open(name));
  return history;
}

absl::StatusOr<std::optional<absl::Time>> Store::ExpiryOf(const std::string& name,
                                                          const std::string& owner) {
  const absl::MutexLock lock(&mutex_);
  ASSIGN_OR_RETURN(
      const auto rows,
      database_->Query("SELECT time FROM expired WHERE name = ? AND owner = ?", {name, owner}));
  return rows.empty() ? std::nullopt : std::optional(absl::FromUnixMillis(rows[0][0].integer));
}

absl::StatusOr<Usage> Store::UsageOf(const std::optional<std::string>& owner) {
  const absl::MutexLock lock(&mutex_);
  return SelectUsage(*database_, owner);
}

absl::Status Store::CheckQuota(const std::string& owner, int64_t bytes) {
  const absl::MutexLock lock(&mutex_);
  return CheckQuota(*database_, owner, bytes);
}

absl::Status Store::CheckQuota(Database& database, const std::string& owner, int64_t bytes) const {
  const auto check = [&](const std::optional<std::string>& whose, const char* flag, int64_t limit) {
    ASSIGN_OR_RETURN(const Usage usage, SelectUsage(database, whose));
    if (bytes <= limit - usage.disk_bytes) return absl::OkStatus();
    return absl::ResourceExhaustedError(absl::StrFormat(
        "this would exceed the server's %s of %d MiB; delete a session or a gallery item", flag,
        limit >> 20));
  };
  if (!owner.empty())
    RETURN_IF_ERROR(check(owner, "--client-disk-mib", options_.owner_limit_bytes));
  return check(std::nullopt, "--max-disk-mib", options_.limit_bytes);
}

absl::Status Store::Insert(const Record& record, const Journal& journal,
                           const std::string& recipe) {
  return TransactAndReport([&](Database& database) {
    RETURN_IF_ERROR(InsertRecord(database, record, journal, recipe));
    return CheckQuota(database, record.owner, 0);
  });
}

absl::Status Store::InsertCopy(Record record, const std::string& from) {
  const auto insert = [&](Database& database) {
    ASSIGN_OR_RETURN(const Record original, SelectRecord(database, from));
    ASSIGN_OR_RETURN(const Journal journal, SelectJournal(database, from));
    ASSIGN_OR_RETURN(const std::string recipe, SelectRecipe(database, from));
    record.version = original.version;
    record.preset = original.preset;
    record.seed = original.seed;
    record.state_bytes = original.state_bytes;
    RETURN_IF_ERROR(InsertRecord(database, record, journal, recipe));
    return CheckQuota(database, record.owner, 0);
  };
  absl::Status status = checkpoints_.Copy(from, record.name);
  if (status.ok()) status = TransactAndReport(insert);
  if (!status.ok()) checkpoints_.Remove(record.name);
  return status;
}

absl::Status Store::Remove(const std::string& name, std::optional<absl::Time> expired_at) {
  // First, as on a full disk this makes the room to record the rest.
  checkpoints_.Remove(name);
  return TransactAndReport([&](Database& database) {
    if (expired_at) {
      RETURN_IF_ERROR(database.Run("DELETE FROM expired WHERE time < ?",
                                   {absl::ToUnixMillis(*expired_at - absl::Hours(24 * 365))}));
      RETURN_IF_ERROR(
          database.Run("INSERT INTO expired SELECT name, owner, ? FROM records WHERE name = ?",
                       {absl::ToUnixMillis(*expired_at), name}));
    }
    return database.Run("DELETE FROM records WHERE name = ?", {name});
  });
}

absl::Status Store::AddRevision(const std::string& name, const v1::Recipe& recipe) {
  absl::ReleasableMutexLock lock(&mutex_);
  ASSIGN_OR_RETURN(const std::string before, SelectRecipe(*database_, name));
  lock.Release();  // Compressing a recipe's pictures must not hold up other sessions.
  const std::string bytes = recipe.SerializeAsString();
  const std::string entry = Compress(bytes, before);
  return TransactAndReport([&](Database& database) {
    ASSIGN_OR_RETURN(
        const auto rows,
        database.Query("UPDATE records SET revision = revision + 1, seed = ?, recipe_bytes = ?, "
                       "journal_bytes = journal_bytes + ? WHERE name = ? "
                       "RETURNING owner, revision, journal_bytes",
                       {static_cast<int64_t>(recipe.seed()), static_cast<int64_t>(bytes.size()),
                        StoredBytes(entry), name}));
    if (rows.empty()) return Deleted(name);
    const std::string& owner = rows[0][0].bytes;
    const int64_t revision = rows[0][1].integer;
    if (const int64_t journal_bytes = rows[0][2].integer; journal_bytes > kLargestJournal) {
      return absl::FailedPreconditionError(absl::StrCat("this session's edits have reached ",
                                                        kLargestJournal >> 20,
                                                        " MiB; create a new one from its recipe"));
    }
    RETURN_IF_ERROR(database.Run("INSERT INTO journal VALUES (?, ?, ?)",
                                 {name, revision, Database::Blob{entry}}));
    RETURN_IF_ERROR(database.Run("UPDATE recipes SET recipe = ? WHERE name = ?",
                                 {Database::Blob{bytes}, name}));
    return CheckQuota(database, owner, 0);
  });
}

absl::Status Store::SetStep(const std::string& name, int64_t step, const StepRequest& request,
                            Survives survives) {
  return Transact(survives, [&](Database& database) {
    ASSIGN_OR_RETURN(
        const auto rows,
        database.Query("UPDATE records SET step = ? WHERE name = ? RETURNING step", {step, name}));
    if (rows.empty()) return Deleted(name);
    if (request.request_id.empty()) return absl::OkStatus();
    RETURN_IF_ERROR(database.Run("REPLACE INTO step_orders VALUES (?, ?, ?, ?)",
                                 {name, request.request_id, request.steps, request.left}));
    return database.Run(
        "DELETE FROM step_orders WHERE rowid IN (SELECT rowid FROM step_orders WHERE name = ? "
        "ORDER BY rowid DESC LIMIT -1 OFFSET 1024)",
        {name});
  });
}

absl::StatusOr<std::optional<StepRequest>> Store::FindStepRequest(const std::string& name,
                                                                  const std::string& request_id) {
  const absl::MutexLock lock(&mutex_);
  ASSIGN_OR_RETURN(
      const auto rows,
      database_->Query(
          "SELECT steps, steps_left FROM step_orders WHERE name = ? AND request_id = ?",
          {name, request_id}));
  if (rows.empty()) return std::nullopt;
  return StepRequest{request_id, rows[0][0].integer, rows[0][1].integer};
}

absl::Status Store::SetStepsPerSecond(const std::string& name, double steps_per_second) {
  return Transact(Survives::kPowerLoss, [&](Database& database) {
    return database.Run("UPDATE records SET pace = ? WHERE name = ?", {steps_per_second, name});
  });
}

absl::Status Store::SetUsed(const std::string& name, absl::Time used) {
  return Transact(Survives::kProcessCrash, [&](Database& database) {
    return database.Run("UPDATE records SET used = ? WHERE name = ?",
                        {absl::ToUnixMillis(used), name});
  });
}

// SQLite syncs only when it has written something, so this adds a millisecond to a time.
absl::Status Store::Sync(const std::string& name) {
  return Transact(Survives::kPowerLoss, [&](Database& database) {
    return database.Run("UPDATE records SET used = used + 1 WHERE name = ?", {name});
  });
}

absl::StatusOr<absl::Time> Store::LastHeartbeat() {
  const absl::MutexLock lock(&mutex_);
  ASSIGN_OR_RETURN(const auto rows, database_->Query("SELECT max(time) FROM heartbeat"));
  return absl::FromUnixMillis(rows[0][0].integer);
}

absl::Status Store::RecordHeartbeat(absl::Time now, absl::Duration downtime) {
  return Transact(Survives::kProcessCrash, [&](Database& database) {
    if (downtime > absl::ZeroDuration()) {
      RETURN_IF_ERROR(database.Run("UPDATE records SET used = min(used + ?, ?)",
                                   {absl::ToInt64Milliseconds(downtime), absl::ToUnixMillis(now)}));
    }
    return database.Run("UPDATE heartbeat SET time = ?", {absl::ToUnixMillis(now)});
  });
}

}  // namespace gasworks::store
