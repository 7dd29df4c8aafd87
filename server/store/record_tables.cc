#include "server/store/record_tables.h"

#include <algorithm>
#include <utility>

#include "proto/support/status.h"

namespace gasworks::store {
namespace {

constexpr char kColumns[] =
    "name, owner, request_id, request_digest, file_digest, created, used, step, revision, pace, "
    "preset, seed, state_bytes, title, thumbnail";

// The row has kColumns, these, and perhaps more.
constexpr char kDerivedColumns[] =
    "serial, disk_bytes, (SELECT epoch FROM holds WHERE holds.name = records.name), "
    "(SELECT id FROM holds JOIN replicas ON id = holder "
    "WHERE holds.name = records.name AND expires > now_ms())";

Record RecordOf(const Row& row) {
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
          .thumbnail = row[14].bytes,
          .disk_bytes = row[16].integer,
          .epoch = row[17].integer,
          .holder = row[18].bytes};
}

std::vector<Argument> ColumnsOf(const Record& record) {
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
          Blob{record.thumbnail}};
}

absl::Status CheckEpoch(Connection& connection, const Hold& hold, const char* locking) {
  ASSIGN_OR_RETURN(
      const auto rows,
      connection.Query(absl::StrCat("SELECT epoch FROM holds WHERE name = ?1", locking),
                       {hold.name}));
  if (rows.empty()) return Deleted(hold.name);
  return rows[0][0].integer == hold.epoch ? absl::OkStatus() : Moved();
}

}  // namespace

absl::StatusOr<std::vector<Record>> SelectRecords(Connection& connection,
                                                  absl::string_view condition,
                                                  const std::vector<Argument>& arguments) {
  const std::string sql =
      absl::StrCat("SELECT ", kColumns, ", ", kDerivedColumns, " FROM records WHERE ", condition);
  ASSIGN_OR_RETURN(const auto rows, connection.Query(sql, arguments));
  std::vector<Record> records(rows.size());
  std::ranges::transform(rows, records.begin(), RecordOf);
  return records;
}

absl::StatusOr<Record> SelectRecord(Connection& connection, const std::string& name) {
  ASSIGN_OR_RETURN(const auto records, SelectRecords(connection, "name = ?1", {name}));
  if (records.empty()) return Deleted(name);
  return records.front();
}

absl::StatusOr<std::pair<Record, std::string>> SelectRecordAndRecipe(Connection& connection,
                                                                     const std::string& name) {
  const std::string sql =
      absl::StrCat("SELECT ", kColumns, ", ", kDerivedColumns,
                   ", recipe FROM records JOIN recipes USING (name) WHERE name = ?1");
  ASSIGN_OR_RETURN(auto rows, connection.Query(sql, {name}));
  if (rows.empty()) return Deleted(name);
  return std::pair(RecordOf(rows[0]), std::move(rows[0].back().bytes));
}

absl::StatusOr<Journal> SelectJournal(Connection& connection, const std::string& name) {
  ASSIGN_OR_RETURN(
      auto rows,
      connection.Query("SELECT entry FROM journal WHERE name = ?1 ORDER BY revision", {name}));
  Journal journal;
  for (Row& row : rows) journal.push_back(std::move(row[0].bytes));
  return journal;
}

absl::StatusOr<Usage> SelectUsage(Connection& connection, const std::optional<std::string>& owner) {
  const std::string sums =
      "SELECT CAST(sum(sessions) AS BIGINT), CAST(sum(disk_bytes) AS BIGINT) FROM usage";
  ASSIGN_OR_RETURN(const auto rows, owner ? connection.Query(sums + " WHERE owner = ?1", {*owner})
                                          : connection.Query(sums, {}));
  return Usage{rows[0][0].integer, rows[0][1].integer};
}

absl::Status InsertRecord(Connection& connection, const Record& record, const Journal& journal,
                          const std::string& recipe) {
  int64_t journal_bytes = 0;
  for (const std::string& entry : journal) journal_bytes += StoredBytes(entry);
  std::vector<Argument> columns = ColumnsOf(record);
  columns.emplace_back(journal_bytes);
  columns.emplace_back(static_cast<int64_t>(recipe.size()));
  RETURN_IF_ERROR(connection.Run(
      absl::StrCat("INSERT INTO records (", kColumns, ", journal_bytes, recipe_bytes) VALUES (?1, ",
                   "?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17)"),
      columns));
  int64_t revision = 0;
  for (const std::string& entry : journal) {
    RETURN_IF_ERROR(connection.Run("INSERT INTO journal VALUES (?1, ?2, ?3)",
                                   {record.name, ++revision, Blob{entry}}));
  }
  RETURN_IF_ERROR(connection.Run("INSERT INTO holds VALUES (?1, 0, '')", {record.name}));
  return connection.Run("INSERT INTO recipes VALUES (?1, ?2)", {record.name, Blob{recipe}});
}

absl::Status CheckHold(Connection& connection, const Hold& hold) {
  return CheckEpoch(connection, hold, "");
}

absl::Status LockHold(Connection& connection, const Hold& hold) {
  return CheckEpoch(connection, hold, connection.ForUpdate());
}

}  // namespace gasworks::store
