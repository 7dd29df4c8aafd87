#include "server/store/sqlite_database.h"

#include <sqlite3.h>

#include <map>
#include <thread>

#include "absl/cleanup/cleanup.h"
#include "absl/time/clock.h"
#include "proto/support/status.h"
#include "server/store/file.h"
#include "server/store/schema.h"

namespace gasworks::store {
namespace {

// The arguments outlive the statement's run, so nothing is copied.
struct Binder {
  int operator()(int64_t value) const { return sqlite3_bind_int64(statement, index, value); }
  int operator()(double value) const { return sqlite3_bind_double(statement, index, value); }
  int operator()(const std::string& text) const {
    return sqlite3_bind_text64(statement, index, text.data(), text.size(), SQLITE_STATIC,
                               SQLITE_UTF8);
  }
  int operator()(Blob blob) const {
    return sqlite3_bind_blob64(statement, index, blob.bytes.empty() ? "" : blob.bytes.data(),
                               blob.bytes.size(), SQLITE_STATIC);
  }

  sqlite3_stmt* statement;
  int index;
};

Cell CellOf(sqlite3_stmt* statement, int column) {
  const int type = sqlite3_column_type(statement, column);
  if (type != SQLITE_TEXT && type != SQLITE_BLOB)
    return {sqlite3_column_int64(statement, column), sqlite3_column_double(statement, column), ""};
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, column));
  return {0, 0,
          bytes == nullptr ? "" : std::string(bytes, sqlite3_column_bytes(statement, column))};
}

absl::Status LastErrorOf(sqlite3* handle) {
  const int code = sqlite3_errcode(handle);
  if (code == SQLITE_FULL) return DiskError(ENOSPC);
  if (code == SQLITE_IOERR && sqlite3_system_errno(handle) != 0)
    return DiskError(sqlite3_system_errno(handle));
  return {code == SQLITE_CORRUPT || code == SQLITE_NOTADB ? absl::StatusCode::kDataLoss
                                                          : absl::StatusCode::kInternal,
          absl::StrCat("the server's database failed: ", sqlite3_errmsg(handle))};
}

void NowMs(sqlite3_context* context, int /*count*/, sqlite3_value** /*arguments*/) {
  sqlite3_result_int64(context, absl::ToUnixMillis(absl::Now()));
}

}  // namespace

class SqliteConnection final : public Connection {
 public:
  ~SqliteConnection() override {
    for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
    sqlite3_close(handle_);
  }

  absl::Status Open(const std::string& path) {
    if (sqlite3_open(path.c_str(), &handle_) != SQLITE_OK ||
        sqlite3_create_function(handle_, "now_ms", 0, SQLITE_UTF8, nullptr, NowMs, nullptr,
                                nullptr) != SQLITE_OK) {
      return Failure();
    }
    // Exclusive locking spares the log its shared memory, which a full disk could not provide.
    return RunScript(
        "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON;"
        "PRAGMA journal_size_limit = 8388608; PRAGMA temp_store = MEMORY");
  }

  sqlite3* Handle() const { return handle_; }
  void ReportTo(std::function<absl::Status(absl::Status)> report) { report_ = std::move(report); }

  // Each statement is kept for next time.
  absl::StatusOr<std::vector<Row>> Query(const std::string& sql,
                                         const std::vector<Argument>& arguments) override {
    sqlite3_stmt*& statement = statements_[sql];
    if (statement == nullptr &&
        sqlite3_prepare_v2(handle_, sql.c_str(), -1, &statement, nullptr) != SQLITE_OK) {
      return Failure();
    }
    const absl::Cleanup reset = [statement] {
      sqlite3_reset(statement);
      sqlite3_clear_bindings(statement);
    };
    int index = 0;
    for (const Argument& argument : arguments) {
      if (std::visit(Binder{statement, ++index}, argument) != SQLITE_OK) return Failure();
    }
    std::vector<Row> rows;
    for (int result = 0; (result = sqlite3_step(statement)) != SQLITE_DONE;) {
      if (result != SQLITE_ROW) return Failure();
      Row& row = rows.emplace_back();
      for (int i = 0; i < sqlite3_column_count(statement); ++i) row.push_back(CellOf(statement, i));
    }
    return rows;
  }

  absl::Status RunScript(const std::string& sql) override {
    const int result = sqlite3_exec(handle_, sql.c_str(), nullptr, nullptr, nullptr);
    return result == SQLITE_OK ? absl::OkStatus() : Failure();
  }

  absl::Status Transaction(Survives survives, const std::function<absl::Status()>& work) override {
    RETURN_IF_ERROR(RunScript(survives == Survives::kProcessCrash
                                  ? "PRAGMA synchronous = NORMAL; BEGIN"
                                  : "PRAGMA synchronous = FULL; BEGIN"));
    // Some failures roll back by themselves.
    const absl::Cleanup undo = [this] {
      if (!sqlite3_get_autocommit(handle_)) RunScript("ROLLBACK").IgnoreError();
    };
    RETURN_IF_ERROR(work());
    return RunScript("COMMIT");
  }

  // Every transaction runs alone as it is.
  const char* ForUpdate() const override { return ""; }
  absl::Status Serialize() override { return absl::OkStatus(); }

 private:
  absl::Status Failure() const { return report_(LastErrorOf(handle_)); }

  sqlite3* handle_ = nullptr;
  std::map<std::string, sqlite3_stmt*> statements_;
  std::function<absl::Status(absl::Status)> report_ = [](absl::Status failure) { return failure; };
};

SqliteDatabase::SqliteDatabase(Metrics& metrics)
    : Database(metrics), connection_(std::make_unique<SqliteConnection>()) {}

SqliteDatabase::~SqliteDatabase() = default;

absl::StatusOr<std::unique_ptr<SqliteDatabase>> SqliteDatabase::Open(
    const std::filesystem::path& path, Metrics& metrics) {
  std::unique_ptr<SqliteDatabase> database(new SqliteDatabase(metrics));
  const absl::MutexLock lock(&database->mutex_);
  RETURN_IF_ERROR(database->connection_->Open(path.empty() ? std::filesystem::path(":memory:")
                                                           : std::filesystem::absolute(path)));
  RETURN_IF_ERROR(MigrateSqlite(*database->connection_));
  database->connection_->ReportTo(std::bind_front(&SqliteDatabase::Report, database.get()));
  return database;
}

absl::Status SqliteDatabase::Use(const Work& work) {
  const absl::MutexLock lock(&mutex_);
  return work(*connection_);
}

absl::Status SqliteDatabase::CopyTo(const std::filesystem::path& path,
                                    const std::stop_token& stop) {
  constexpr int kPagesAtATime = 256;
  sqlite3* copy = nullptr;
  const absl::Cleanup close = [&] { sqlite3_close(copy); };
  if (sqlite3_open(path.c_str(), &copy) != SQLITE_OK ||
      sqlite3_exec(copy, "PRAGMA synchronous = OFF", nullptr, nullptr, nullptr) != SQLITE_OK) {
    return LastErrorOf(copy);
  }
  const absl::MutexLock lock(&mutex_);
  sqlite3_backup* backup = sqlite3_backup_init(copy, "main", connection_->Handle(), "main");
  if (backup == nullptr) return LastErrorOf(copy);
  // SQLite repeats in the copy what is written through the same connection meanwhile.
  while (!stop.stop_requested() && sqlite3_backup_step(backup, kPagesAtATime) == SQLITE_OK) {
    mutex_.Unlock();
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    mutex_.Lock();
  }
  if (sqlite3_backup_finish(backup) != SQLITE_OK) return LastErrorOf(copy);
  return stop.stop_requested() ? absl::CancelledError("the call was cancelled") : absl::OkStatus();
}

}  // namespace gasworks::store
