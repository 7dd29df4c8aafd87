#include "server/store/database.h"

#include <sqlite3.h>

#include "absl/cleanup/cleanup.h"
#include "proto/support/status.h"
#include "server/store/file.h"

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
  int operator()(Database::Blob blob) const {
    return sqlite3_bind_blob64(statement, index, blob.bytes.empty() ? "" : blob.bytes.data(),
                               blob.bytes.size(), SQLITE_STATIC);
  }

  sqlite3_stmt* statement;
  int index;
};

Database::Cell CellOf(sqlite3_stmt* statement, int column) {
  const int type = sqlite3_column_type(statement, column);
  if (type != SQLITE_TEXT && type != SQLITE_BLOB)
    return {sqlite3_column_int64(statement, column), sqlite3_column_double(statement, column), ""};
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, column));
  return {0, 0,
          bytes == nullptr ? "" : std::string(bytes, sqlite3_column_bytes(statement, column))};
}

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> Database::Open(
    const std::string& path, std::function<void(const absl::Status&)> on_error) {
  std::unique_ptr<Database> database(new Database);
  if (sqlite3_open(path.c_str(), &database->connection_) != SQLITE_OK) return database->Failure();
  // Exclusive locking spares the log its shared memory, which a full disk could not provide.
  RETURN_IF_ERROR(database->RunScript(
      "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON;"
      "PRAGMA journal_size_limit = 8388608; PRAGMA temp_store = MEMORY"));
  database->on_error_ = std::move(on_error);
  return database;
}

Database::~Database() {
  for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
  sqlite3_close(connection_);
}

absl::Status Database::Failure() const {
  const int code = sqlite3_errcode(connection_);
  absl::Status status(code == SQLITE_CORRUPT || code == SQLITE_NOTADB ? absl::StatusCode::kDataLoss
                                                                      : absl::StatusCode::kInternal,
                      absl::StrCat("the server's database failed: ", sqlite3_errmsg(connection_)));
  if (code == SQLITE_FULL) status = DiskError(ENOSPC);
  if (code == SQLITE_IOERR && sqlite3_system_errno(connection_) != 0)
    status = DiskError(sqlite3_system_errno(connection_));
  if (on_error_) on_error_(status);
  return status;
}

absl::StatusOr<std::vector<Database::Row>> Database::Query(const std::string& sql,
                                                           const std::vector<Argument>& arguments) {
  sqlite3_stmt*& statement = statements_[sql];
  if (statement == nullptr &&
      sqlite3_prepare_v2(connection_, sql.c_str(), -1, &statement, nullptr) != SQLITE_OK) {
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

absl::Status Database::RunScript(const char* sql) {
  return sqlite3_exec(connection_, sql, nullptr, nullptr, nullptr) == SQLITE_OK ? absl::OkStatus()
                                                                                : Failure();
}

absl::Status Database::Transaction(Survives survives, const std::function<absl::Status()>& work) {
  RETURN_IF_ERROR(RunScript(survives == Survives::kProcessCrash
                                ? "PRAGMA synchronous = NORMAL; BEGIN"
                                : "PRAGMA synchronous = FULL; BEGIN"));
  // Some failures roll back by themselves.
  const absl::Cleanup undo = [this] {
    if (!sqlite3_get_autocommit(connection_)) RunScript("ROLLBACK").IgnoreError();
  };
  RETURN_IF_ERROR(work());
  return RunScript("COMMIT");
}

}  // namespace gasworks::store
