#include "server/store/record_tables.h"

#include <algorithm>
#include <utility>

#include "proto/support/status.h"

namespace gasworks::store {
namespace {

constexpr char kColumns[] =
    "name, owner, request_id, request_digest, file_digest, created, used, step, revision, pace, "
    "preset, seed, state_bytes, title, thumbnail";

// The row has kColumns and then the serial.
Record RecordOf(const Database::Row& row) {
  return {.serial = row[15].integer,
          .name = row[0].bytes,
          .owner = row[1].bytes,
          .request_id = row[2].bytes,
          .request_digest = row[3].bytes,
          .file_digest = row[4].bytes,
          .created = absl::FromUnixMillis(row[5].integer),
          .used = absl::FromUnixMillis(row[6].integer),
          .version = {row[7].integer, static_cast<uint64_t>(row[8].integer)},
          .steps_per_second = row[9].real,
          .preset = row[10].bytes,
          .seed = static_cast<uint64_t>(row[11].integer),
          .state_bytes = row[12].integer,
          .title = row[13].bytes,
          .thumbnail = row[14].bytes};
}

std::vector<Database::Argument> ColumnsOf(const Record& record) {
  return {record.name,
          record.owner,
          record.request_id,
          record.request_digest,
          record.file_digest,
          absl::ToUnixMillis(record.created),
          absl::ToUnixMillis(record.used),
          record.version.step,
          static_cast<int64_t>(record.version.revision),
          record.steps_per_second,
          record.preset,
          static_cast<int64_t>(record.seed),
          record.state_bytes,
          record.title,
          Database::Blob{record.thumbnail}};
}

}  // namespace

absl::Status Deleted(const std::string& name) {
  return absl::NotFoundError(name + " has been deleted");
}

absl::StatusOr<std::vector<Record>> SelectRecords(
    Database& database, const char* condition, const std::vector<Database::Argument>& arguments) {
  const std::string sql =
      absl::StrCat("SELECT ", kColumns, ", serial FROM records WHERE ", condition);
  ASSIGN_OR_RETURN(const auto rows, database.Query(sql, arguments));
  std::vector<Record> records(rows.size());
  std::ranges::transform(rows, records.begin(), RecordOf);
  return records;
}

absl::StatusOr<Record> SelectRecord(Database& database, const std::string& name) {
  ASSIGN_OR_RETURN(const auto records, SelectRecords(database, "name = ?", {name}));
  if (records.empty()) return Deleted(name);
  return records.front();
}

absl::StatusOr<std::string> SelectRecipe(Database& database, const std::string& name) {
  ASSIGN_OR_RETURN(auto rows, database.Query("SELECT recipe FROM recipes WHERE name = ?", {name}));
  if (rows.empty()) return Deleted(name);
  return std::move(rows[0][0].bytes);
}

absl::StatusOr<Journal> SelectJournal(Database& database, const std::string& name) {
  ASSIGN_OR_RETURN(
      auto rows,
      database.Query("SELECT entry FROM journal WHERE name = ? ORDER BY revision", {name}));
  Journal journal;
  for (Database::Row& row : rows) journal.push_back(std::move(row[0].bytes));
  return journal;
}

absl::StatusOr<Usage> SelectUsage(Database& database, const std::optional<std::string>& owner) {
  const std::string sums = "SELECT sum(sessions), sum(disk_bytes) FROM usage";
  ASSIGN_OR_RETURN(const auto rows, owner ? database.Query(sums + " WHERE owner = ?", {*owner})
                                          : database.Query(sums));
  return Usage{rows[0][0].integer, rows[0][1].integer};
}

absl::Status InsertRecord(Database& database, const Record& record, const Journal& journal,
                          const std::string& recipe) {
  int64_t journal_bytes = 0;
  for (const std::string& entry : journal) journal_bytes += StoredBytes(entry);
  std::vector<Database::Argument> columns = ColumnsOf(record);
  columns.emplace_back(journal_bytes);
  columns.emplace_back(static_cast<int64_t>(recipe.size()));
  RETURN_IF_ERROR(database.Run(
      absl::StrCat("INSERT INTO records (", kColumns, ", journal_bytes, recipe_bytes) ",
                   "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"),
      columns));
  int64_t revision = 0;
  for (const std::string& entry : journal) {
    RETURN_IF_ERROR(database.Run("INSERT INTO journal VALUES (?, ?, ?)",
                                 {record.name, ++revision, Database::Blob{entry}}));
  }
  return database.Run("INSERT INTO recipes VALUES (?, ?)", {record.name, Database::Blob{recipe}});
}

}  // namespace gasworks::store
