#include "server/store/store.h"

#include <utility>

#include "absl/strings/str_format.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/store/checkpoint_folder.h"
#include "server/store/checkpoint_table.h"
#include "server/store/compressed_blocks.h"
#include "server/store/database_url.h"
#include "server/store/postgres_database.h"
#include "server/store/record_tables.h"
#include "server/store/sqlite_database.h"

// A transaction locks in this order: a record's hold, its rows, its owner's usage, Serialize(), and
// a checkpoint's blob.

namespace gasworks::store {
namespace {

// The other record that has the request id of `record`, if there is one.
absl::StatusOr<std::vector<Record>> SelectOtherTry(Connection& connection, const Record& record) {
  if (record.request_id.empty()) return std::vector<Record>();
  return SelectRecords(connection, "owner = ?1 AND request_id = ?2 AND name <> ?3",
                       {record.owner, record.request_id, record.name});
}

absl::Status PutStepRequest(Connection& connection, const std::string& name,
                            const StepRequest& request) {
  return connection.Run(
      "INSERT INTO step_orders VALUES (?1, ?2, ?3, ?4) "
      "ON CONFLICT (name, request_id) DO UPDATE SET steps_left = ?4",
      {name, request.request_id, request.steps, request.left});
}

}  // namespace

absl::StatusOr<std::unique_ptr<Store>> Store::Open(const Options& options, Metrics& metrics) {
  std::unique_ptr<Store> store(new Store(options, metrics));
  if (store->Shared()) {
    RETURN_IF_ERROR(CheckDatabaseUrl(options.url));
    RETURN_IF_ERROR(Prefixed(store->ConnectToPostgres(), "cannot use the --database: "));
  } else {
    RETURN_IF_ERROR(Prefixed(store->ConnectToSqlite(), "cannot use the state in ",
                             Quoted(options.folder.string()), ": "));
  }
  store->leases_ = std::make_unique<Leases>(*store->database_, options.instance, options.lease);
  metrics.disk_limit_bytes.Set(static_cast<double>(options.limit_bytes));
  store->ReportUsage();
  return store;
}

absl::Status Store::ConnectToSqlite() {
  if (Durable()) {
    ASSIGN_OR_RETURN(folder_lock_, FolderLock::Acquire(options_.folder));
  }
  const auto within = [&](const char* name) { return Durable() ? options_.folder / name : ""; };
  ASSIGN_OR_RETURN(auto sqlite, SqliteDatabase::Open(within(kDatabaseFile), metrics_));
  sqlite_ = sqlite.get();
  database_ = std::move(sqlite);
  auto folder = std::make_unique<CheckpointFolder>(*database_, within(kCheckpointFolder));
  RETURN_IF_ERROR(folder->TidyUp());
  checkpoints_ = std::move(folder);
  return absl::OkStatus();
}

absl::Status Store::ConnectToPostgres() {
  ASSIGN_OR_RETURN(database_, OpenPostgres(options_.url, options_.connections, metrics_));
  checkpoints_ = std::make_unique<CheckpointTable>(*database_);
  return absl::OkStatus();
}

absl::StatusOr<std::vector<Record>> Store::Select(absl::string_view condition,
                                                  const std::vector<Argument>& arguments) {
  return database_->Read(
      [&](Connection& connection) { return SelectRecords(connection, condition, arguments); });
}

absl::Status Store::TransactHolding(const Hold& hold, Survives survives,
                                    const Database::Work& work) {
  return database_->Transact(survives, [&](Connection& connection) {
    RETURN_IF_ERROR(LockHold(connection, hold));
    return work(connection);
  });
}

absl::StatusOr<std::vector<Record>> Store::List(const char* kind,
                                                const std::optional<std::string>& owner,
                                                int64_t first, int64_t most) {
  // The page is picked before it is joined, or a planner may join every record first.
  const auto page = [](const char* condition) {
    return absl::StrCat("serial IN (SELECT serial FROM records WHERE ", condition,
                        " AND serial >= ?2 ORDER BY serial LIMIT ?3) ORDER BY serial");
  };
  return owner ? Select(page("kind = ?1 AND owner = ?4"), {kind, first, most, *owner})
               : Select(page("kind || '' = ?1"), {kind, first, most});
}

absl::Status Store::ForEach(const char* kind,
                            const std::function<absl::Status(const Record&)>& visit) {
  constexpr int64_t kPage = 100;
  for (int64_t first = 0;;) {
    ASSIGN_OR_RETURN(const std::vector<Record> records, List(kind, std::nullopt, first, kPage));
    for (const Record& record : records) RETURN_IF_ERROR(visit(record));
    if (std::ssize(records) < kPage) return absl::OkStatus();
    first = records.back().serial + 1;
  }
}

absl::StatusOr<std::vector<Record>> Store::PlayingSessions() { return Select("pace > 0", {}); }

absl::StatusOr<std::vector<Record>> Store::SessionsUnusedSince(absl::Time time) {
  return Select("kind = ?1 AND used < ?2 ORDER BY used LIMIT 100",
                {kSessions, absl::ToUnixMillis(time)});
}

absl::StatusOr<Record> Store::Get(const std::string& name) {
  return database_->Read([&](Connection& connection) { return SelectRecord(connection, name); });
}

absl::StatusOr<std::pair<Record, v1::Recipe>> Store::GetWithRecipe(const std::string& name) {
  ASSIGN_OR_RETURN(auto stored, database_->Read([&](Connection& connection) {
    return SelectRecordAndRecipe(connection, name);
  }));
  ASSIGN_OR_RETURN(v1::Recipe recipe, ParseRecipe(stored.second));
  return std::pair(std::move(stored.first), std::move(recipe));
}

absl::StatusOr<std::optional<Record>> Store::FindByRequestId(const std::string& owner,
                                                             const std::string& request_id) {
  if (request_id.empty()) return std::nullopt;
  ASSIGN_OR_RETURN(const auto records,
                   Select("owner = ?1 AND request_id = ?2", {owner, request_id}));
  return records.empty() ? std::nullopt : std::optional(records.front());
}

absl::StatusOr<History> Store::HistoryOf(const Hold& hold) {
  ASSIGN_OR_RETURN(const Record record, Get(hold.name));
  History history{record.version.step};
  ASSIGN_OR_RETURN(history.journal, database_->Read([&](Connection& connection) {
    return SelectJournal(connection, hold.name);
  }));
  ASSIGN_OR_RETURN(history.checkpoint, checkpoints_->Open(hold.name));
  // Last: at the same epoch, nobody else has written between the reads.
  RETURN_IF_ERROR(leases_->Check(hold));
  return history;
}

absl::StatusOr<std::optional<absl::Time>> Store::ExpiryOf(const std::string& name,
                                                          const std::string& owner) {
  ASSIGN_OR_RETURN(
      const auto rows,
      database_->Query("SELECT time FROM expired WHERE name = ?1 AND owner = ?2", {name, owner}));
  return rows.empty() ? std::nullopt : std::optional(absl::FromUnixMillis(rows[0][0].integer));
}

absl::Status Store::AddRecord(const std::string& name, File* checkpoint,
                              const Database::Work& insert) {
  return Reported(checkpoint == nullptr ? database_->Transact(Survives::kPowerLoss, insert)
                                        : checkpoints_->Put(*checkpoint, name, insert));
}

absl::Status Store::Admit(Connection& connection, const Record& record) const {
  RETURN_IF_ERROR(connection.Serialize());
  ASSIGN_OR_RETURN(const std::vector<Record> other, SelectOtherTry(connection, record));
  if (!other.empty()) {
    const bool same = other[0].request_digest == record.request_digest &&
                      other[0].file_digest == record.file_digest;
    return same ? absl::AlreadyExistsError("another try of this request was first")
                : RequestIdReused(record.request_id);
  }
  if (record.name.starts_with(kSessions))
    RETURN_IF_ERROR(CheckSessionCount(connection, record.owner, 0, 0));
  return CheckQuota(connection, record.owner, 0);
}

absl::Status Store::Insert(const Record& record, const Journal& journal, const std::string& recipe,
                           File* checkpoint) {
  return AddRecord(record.name, checkpoint, [&](Connection& connection) {
    RETURN_IF_ERROR(InsertRecord(connection, record, journal, recipe));
    return Admit(connection, record);
  });
}

absl::Status Store::InsertCopy(Record record, const Hold& from) {
  return Reported(TransactHolding(from, Survives::kPowerLoss, [&](Connection& connection) {
    ASSIGN_OR_RETURN(const auto original, SelectRecordAndRecipe(connection, from.name));
    ASSIGN_OR_RETURN(const Journal journal, SelectJournal(connection, from.name));
    record.version = original.first.version;
    record.preset = original.first.preset;
    record.seed = original.first.seed;
    record.state_bytes = original.first.state_bytes;
    RETURN_IF_ERROR(InsertRecord(connection, record, journal, original.second));
    RETURN_IF_ERROR(Admit(connection, record));
    return checkpoints_->Copy(connection, from.name, record.name);
  }));
}

absl::StatusOr<bool> Store::Import(Store& source, Record record) {
  if (const absl::Status here = Get(record.name).status(); !absl::IsNotFound(here)) {
    RETURN_IF_ERROR(here);
    return false;
  }
  ASSIGN_OR_RETURN(const History history, source.HistoryOf(HoldOf(record)));
  if (history.journal.empty() || history.journal.size() != record.version.revision)
    return Damaged();
  JournalReader reader;
  for (const std::string& entry : history.journal) RETURN_IF_ERROR(reader.Next(entry));
  ASSIGN_OR_RETURN(const auto requests,
                   source.database_->Query("SELECT request_id, steps, steps_left FROM step_orders "
                                           "WHERE name = ?1 ORDER BY rowid",
                                           {record.name}));
  std::unique_ptr<File> checkpoint;
  if (history.checkpoint) {
    ASSIGN_OR_RETURN(checkpoint, CreateCheckpoint());
    RETURN_IF_ERROR(CopyAll(std::bind_front(&File::Read, history.checkpoint.get()),
                            std::bind_front(&File::Append, checkpoint.get())));
  }
  RETURN_IF_ERROR(AddRecord(record.name, checkpoint.get(), [&](Connection& connection) {
    // Servers that shared nothing may each have seen the same id.
    ASSIGN_OR_RETURN(const std::vector<Record> other, SelectOtherTry(connection, record));
    if (!other.empty()) record.request_id.clear();
    RETURN_IF_ERROR(InsertRecord(connection, record, history.journal, reader.Bytes()));
    for (const Row& row : requests) {
      RETURN_IF_ERROR(
          PutStepRequest(connection, record.name, {row[0].bytes, row[1].integer, row[2].integer}));
    }
    return absl::OkStatus();
  }));
  return true;
}

absl::Status Store::Delete(Connection& connection, const std::string& name) {
  RETURN_IF_ERROR(connection.Run("DELETE FROM holds WHERE name = ?1", {name}));
  RETURN_IF_ERROR(connection.Run("DELETE FROM records WHERE name = ?1", {name}));
  // Before the commit, for which this makes room on a full disk.
  return checkpoints_->Remove(connection, name);
}

absl::Status Store::Remove(const std::string& name) {
  return Reported(database_->Transact(
      Survives::kPowerLoss, [&](Connection& connection) { return Delete(connection, name); }));
}

absl::StatusOr<bool> Store::Expire(const Record& record, absl::Time now) {
  const absl::Status status =
      Reported(TransactHolding(HoldOf(record), Survives::kPowerLoss, [&](Connection& connection) {
        ASSIGN_OR_RETURN(
            const auto unused,
            connection.Query(absl::StrCat("SELECT 1 FROM records WHERE name = ?1 AND used = ?2",
                                          connection.ForUpdate()),
                             {record.name, absl::ToUnixMillis(record.used)}));
        if (unused.empty()) return Moved();
        RETURN_IF_ERROR(
            connection.Run("DELETE FROM expired WHERE time < ?1 OR name = ?2",
                           {absl::ToUnixMillis(now - absl::Hours(24 * 365)), record.name}));
        RETURN_IF_ERROR(connection.Run("INSERT INTO expired VALUES (?1, ?2, ?3)",
                                       {record.name, record.owner, absl::ToUnixMillis(now)}));
        return Delete(connection, record.name);
      }));
  if (IsMoved(status) || absl::IsNotFound(status)) return false;
  RETURN_IF_ERROR(status);
  return true;
}

absl::Status Store::AddRevision(const Hold& hold, const v1::Recipe& recipe) {
  ASSIGN_OR_RETURN(const auto before, database_->Read([&](Connection& connection) {
    return SelectRecordAndRecipe(connection, hold.name);
  }));
  // Outside the transaction: compressing a recipe's pictures must not hold up other sessions.
  const std::string bytes = recipe.SerializeAsString();
  const std::string entry = Compress(bytes, before.second);
  const auto revision = static_cast<int64_t>(before.first.version.revision + 1);
  return Reported(TransactHolding(hold, Survives::kPowerLoss, [&](Connection& connection) {
    RETURN_IF_ERROR(connection.Run("INSERT INTO journal VALUES (?1, ?2, ?3)",
                                   {hold.name, revision, Blob{entry}}));
    RETURN_IF_ERROR(
        connection.Run("UPDATE recipes SET recipe = ?2 WHERE name = ?1", {hold.name, Blob{bytes}}));
    ASSIGN_OR_RETURN(
        const auto rows,
        connection.Query("UPDATE records SET revision = ?2, seed = ?3, recipe_bytes = ?4, "
                         "journal_bytes = journal_bytes + ?5 WHERE name = ?1 "
                         "RETURNING journal_bytes",
                         {hold.name, revision, static_cast<int64_t>(recipe.seed()),
                          static_cast<int64_t>(bytes.size()), StoredBytes(entry)}));
    if (rows[0][0].integer > kLargestJournal) {
      return absl::FailedPreconditionError(absl::StrCat("this session's edits have reached ",
                                                        kLargestJournal >> 20,
                                                        " MiB; create a new one from its recipe"));
    }
    RETURN_IF_ERROR(connection.Serialize());
    return CheckQuota(connection, before.first.owner, 0);
  }));
}

absl::Status Store::SetStep(const Hold& hold, int64_t step, const StepRequest& request,
                            Survives survives) {
  return TransactHolding(hold, survives, [&](Connection& connection) {
    RETURN_IF_ERROR(
        connection.Run("UPDATE records SET step = ?2 WHERE name = ?1", {hold.name, step}));
    if (request.request_id.empty()) return absl::OkStatus();
    RETURN_IF_ERROR(PutStepRequest(connection, hold.name, request));
    return connection.Run(
        "DELETE FROM step_orders WHERE name = ?1 AND rowid <= (SELECT rowid FROM step_orders "
        "WHERE name = ?1 ORDER BY rowid DESC LIMIT 1 OFFSET 1024)",
        {hold.name});
  });
}

absl::StatusOr<std::optional<StepRequest>> Store::FindStepRequest(const std::string& name,
                                                                  const std::string& request_id) {
  if (request_id.empty()) return std::nullopt;
  ASSIGN_OR_RETURN(
      const auto rows,
      database_->Query(
          "SELECT steps, steps_left FROM step_orders WHERE name = ?1 AND request_id = ?2",
          {name, request_id}));
  if (rows.empty()) return std::nullopt;
  return StepRequest{request_id, rows[0][0].integer, rows[0][1].integer};
}

absl::Status Store::SetStepsPerSecond(const Hold& hold, double steps_per_second) {
  return TransactHolding(hold, Survives::kPowerLoss, [&](Connection& connection) {
    return connection.Run("UPDATE records SET pace = ?2 WHERE name = ?1",
                          {hold.name, steps_per_second});
  });
}

absl::Status Store::SetUsed(const std::string& name, absl::Time used) {
  return database_->Transact(Survives::kProcessCrash, [&](Connection& connection) {
    return connection.Run("UPDATE records SET used = ?2 WHERE name = ?1 AND used < ?2",
                          {name, absl::ToUnixMillis(used)});
  });
}

absl::StatusOr<std::unique_ptr<File>> Store::CreateCheckpoint() {
  return checkpoints_->CreateTemporary();
}

absl::Status Store::PutCheckpoint(const Hold& hold, File& checkpoint) {
  return checkpoints_->Put(checkpoint, hold.name,
                           [&](Connection& connection) { return LockHold(connection, hold); });
}

absl::Status Store::RemoveCheckpoint(const Hold& hold) {
  return TransactHolding(hold, Survives::kProcessCrash, [&](Connection& connection) {
    return checkpoints_->Remove(connection, hold.name);
  });
}

absl::StatusOr<std::unique_ptr<File>> Store::OpenCheckpoint(const std::string& name) {
  return checkpoints_->Open(name);
}

absl::StatusOr<absl::Time> Store::LastHeartbeat() {
  ASSIGN_OR_RETURN(const auto rows, database_->Query("SELECT max(time) FROM heartbeat"));
  return absl::FromUnixMillis(rows[0][0].integer);
}

absl::Status Store::RecordHeartbeat(absl::Time now, bool after_downtime) {
  const int64_t time = absl::ToUnixMillis(now);
  return database_->Transact(Survives::kProcessCrash, [&](Connection& connection) {
    // Locked, so that replicas which start together allow for the downtime once.
    ASSIGN_OR_RETURN(
        const auto last,
        connection.Query(absl::StrCat("SELECT time FROM heartbeat", connection.ForUpdate()), {}));
    const int64_t downtime = last.empty() ? 0 : time - last[0][0].integer;
    if (after_downtime && downtime > 0) {
      RETURN_IF_ERROR(connection.RunScript(absl::StrFormat(
          "UPDATE records SET used = CASE WHEN used + %1$d < %2$d THEN used + %1$d ELSE %2$d END",
          downtime, time)));
    }
    return connection.Run("UPDATE heartbeat SET time = ?1", {time});
  });
}

absl::Status Store::CopyDatabase(const std::filesystem::path& path, const std::stop_token& stop) {
  return sqlite_->CopyTo(path, stop);
}

}  // namespace gasworks::store
