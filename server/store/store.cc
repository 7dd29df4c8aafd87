#include "server/store/store.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>

#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/store/compressed_blocks.h"
#include "server/store/schema.h"
#include "server/telemetry/log.h"

namespace gasworks::store {
namespace {

namespace fs = std::filesystem;
using Blob = Database::Blob;
using Row = Database::Row;

constexpr char kDatabaseFile[] = "gasworks.db";
constexpr char kCheckpointFolder[] = "checkpoints";

constexpr char kColumns[] =
    "name, owner, request_id, request_digest, created, used, step, revision, pace, preset, seed, "
    "state_bytes, title, thumbnail";

Record RecordOf(const Row& row) {
  return {.serial = row[14].integer,
          .name = row[0].bytes,
          .owner = row[1].bytes,
          .request_id = row[2].bytes,
          .request_digest = row[3].bytes,
          .created = absl::FromUnixMillis(row[4].integer),
          .used = absl::FromUnixMillis(row[5].integer),
          .version = {row[6].integer, static_cast<uint64_t>(row[7].integer)},
          .pace = row[8].real,
          .preset = row[9].bytes,
          .seed = static_cast<uint64_t>(row[10].integer),
          .state_bytes = row[11].integer,
          .title = row[12].bytes,
          .thumbnail = row[13].bytes};
}

std::vector<Database::Argument> ColumnsOf(const Record& record) {
  return {record.name,
          record.owner,
          record.request_id,
          record.request_digest,
          absl::ToUnixMillis(record.created),
          absl::ToUnixMillis(record.used),
          record.version.step,
          static_cast<int64_t>(record.version.revision),
          record.pace,
          record.preset,
          static_cast<int64_t>(record.seed),
          record.state_bytes,
          record.title,
          Blob{record.thumbnail}};
}

absl::Status Deleted(const std::string& name) {
  return absl::NotFoundError(name + " has been deleted");
}

// Returns the descriptor that holds the lock. What is made is for this user alone.
absl::StatusOr<int> ClaimFolder(const fs::path& folder) {
  const auto failure = [](int error) {
    return absl::FailedPreconditionError(error == EWOULDBLOCK ? "another server is using it"
                                                              : std::strerror(error));
  };
  std::error_code error;
  if (fs::create_directories(folder, error)) chmod(folder.c_str(), S_IRWXU);
  if (error) return failure(error.value());
  const int lock = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (lock < 0) return failure(errno);
  if (flock(lock, LOCK_EX | LOCK_NB) == 0 &&
      (mkdirat(lock, kCheckpointFolder, S_IRWXU) == 0 || errno == EEXIST) &&
      close(openat(lock, kDatabaseFile, O_CREAT | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR)) == 0) {
    return lock;
  }
  const int cause = errno == EBADF ? EACCES : errno;
  close(lock);
  return failure(cause);
}

}  // namespace

Store::Store(Options options, Metrics& metrics)
    : options_(std::move(options)),
      metrics_(metrics),
      checkpoints_(Durable() ? options_.folder / kCheckpointFolder : "") {}

Store::~Store() {
  database_.reset();
  if (folder_lock_ >= 0) close(folder_lock_);
}

absl::StatusOr<std::unique_ptr<Store>> Store::Open(const Options& options, Metrics& metrics) {
  std::unique_ptr<Store> store(new Store(options, metrics));
  RETURN_IF_ERROR(Prefixed(store->Connect(), "cannot use the state in ",
                           Quoted(options.folder.string()), ": "));
  metrics.disk_limit_bytes.Set(static_cast<double>(options.limit_bytes));
  store->ReportReserved();
  return store;
}

absl::Status Store::Connect() {
  if (Durable()) {
    ASSIGN_OR_RETURN(folder_lock_, ClaimFolder(options_.folder));
  }
  ASSIGN_OR_RETURN(
      database_,
      Database::Open(Durable() ? fs::absolute(options_.folder / kDatabaseFile) : ":memory:",
                     [this](const absl::Status& status) {
                       metrics_.storage_errors.Increment();
                       Log(Severity::kError, status.message());
                     }));
  ASSIGN_OR_RETURN(const auto pragma, database_->Query("PRAGMA user_version"));
  auto version = static_cast<size_t>(pragma[0][0].integer);
  if (version > kMigrations.size()) {
    return absl::FailedPreconditionError(absl::StrCat("it has version ", version,
                                                      ", and this server reads up to ",
                                                      kMigrations.size(), "; upgrade the server"));
  }
  for (; version < kMigrations.size(); ++version) {
    const std::string script =
        absl::StrCat(kMigrations[version], "PRAGMA user_version = ", version + 1);
    RETURN_IF_ERROR(
        Change(Safety::kPowerCut, [&] { return database_->RunScript(script.c_str()); }));
  }
  ASSIGN_OR_RETURN(const auto rows, database_->Query("SELECT name FROM records"));
  std::set<std::string> names;
  for (const Row& row : rows) names.insert(row[0].bytes);
  checkpoints_.Sweep(names);
  return absl::OkStatus();
}

absl::Status Store::Change(Safety safety, const std::function<absl::Status()>& work) {
  const std::lock_guard lock(mutex_);
  return database_->Transaction(safety, work);
}

absl::StatusOr<std::vector<Row>> Store::Query(const std::string& sql,
                                              const std::vector<Database::Argument>& arguments) {
  const std::lock_guard lock(mutex_);
  return database_->Query(sql, arguments);
}

absl::StatusOr<std::vector<Record>> Store::Select(
    const char* condition, const std::vector<Database::Argument>& arguments) {
  ASSIGN_OR_RETURN(const auto rows, Query(absl::StrCat("SELECT ", kColumns,
                                                       ", serial FROM records WHERE ", condition),
                                          arguments));
  std::vector<Record> records(rows.size());
  std::ranges::transform(rows, records.begin(), RecordOf);
  return records;
}

absl::StatusOr<std::vector<Record>> Store::List(const char* kind,
                                                const std::optional<std::string>& owner,
                                                int64_t first, int64_t most) {
  return Select("name GLOB ? || '*' AND (? OR owner = ?) AND serial >= ? ORDER BY serial LIMIT ?",
                {kind, int64_t{!owner}, owner.value_or(""), first, most});
}

absl::StatusOr<Record> Store::Get(const std::string& name) {
  ASSIGN_OR_RETURN(const auto records, Select("name = ?", {name}));
  if (records.empty()) return Deleted(name);
  return records.front();
}

absl::StatusOr<std::optional<Record>> Store::MadeBy(const std::string& owner,
                                                    const std::string& request_id) {
  if (request_id.empty()) return std::nullopt;
  ASSIGN_OR_RETURN(const auto records, Select("owner = ? AND request_id = ?", {owner, request_id}));
  return records.empty() ? std::nullopt : std::optional(records.front());
}

absl::StatusOr<int64_t> Store::Count(const char* kind, const std::optional<std::string>& owner) {
  ASSIGN_OR_RETURN(
      const auto rows,
      Query("SELECT count(*) FROM records WHERE name GLOB ? || '*' AND (? OR owner = ?)",
            {kind, int64_t{!owner}, owner.value_or("")}));
  return rows[0][0].integer;
}

absl::StatusOr<std::string> Store::RecipeBytes(const std::string& name) {
  ASSIGN_OR_RETURN(auto rows, Query("SELECT recipe FROM recipes WHERE name = ?", {name}));
  if (rows.empty()) return Deleted(name);
  return std::move(rows[0][0].bytes);
}

absl::StatusOr<v1::Recipe> Store::RecipeOf(const std::string& name) {
  ASSIGN_OR_RETURN(const std::string bytes, RecipeBytes(name));
  return ParseRecipe(bytes);
}

absl::StatusOr<Journal> Store::JournalOf(const std::string& name) {
  ASSIGN_OR_RETURN(auto rows,
                   Query("SELECT entry FROM journal WHERE name = ? ORDER BY revision", {name}));
  Journal journal;
  for (Row& row : rows) journal.push_back(std::move(row[0].bytes));
  return journal;
}

absl::StatusOr<Past> Store::PastOf(const std::string& name) {
  const std::lock_guard lock(mutex_);
  ASSIGN_OR_RETURN(const Record record, Get(name));
  Past past{record.version.step};
  ASSIGN_OR_RETURN(past.journal, JournalOf(name));
  ASSIGN_OR_RETURN(past.checkpoint, checkpoints_.Open(name));
  return past;
}

absl::StatusOr<std::optional<absl::Time>> Store::ExpiryOf(const std::string& name,
                                                          const std::string& owner) {
  ASSIGN_OR_RETURN(const auto rows,
                   Query("SELECT time FROM expired WHERE name = ? AND owner = ?", {name, owner}));
  return rows.empty() ? std::nullopt : std::optional(absl::FromUnixMillis(rows[0][0].integer));
}

absl::StatusOr<int64_t> Store::Reserved(const std::optional<std::string>& owner) {
  ASSIGN_OR_RETURN(const auto rows,
                   Query("SELECT sum(state_bytes + journal_bytes + length(thumbnail) + "
                         "length(recipe)) FROM records JOIN recipes USING (name) "
                         "WHERE ? OR owner = ?",
                         {int64_t{!owner}, owner.value_or("")}));
  return rows[0][0].integer;
}

void Store::ReportReserved() {
  const std::lock_guard lock(mutex_);
  metrics_.disk_reserved_bytes.Set(static_cast<double>(Reserved(std::nullopt).value_or(0)));
}

absl::Status Store::CheckRoom(const std::string& owner, int64_t bytes) {
  const auto check = [&](const std::optional<std::string>& whose, const char* flag, int64_t limit) {
    ASSIGN_OR_RETURN(const int64_t reserved, Reserved(whose));
    if (bytes <= limit - reserved) return absl::OkStatus();
    return absl::ResourceExhaustedError(absl::StrFormat(
        "this would pass the server's %s of %d MiB; delete a session or a gallery item", flag,
        limit >> 20));
  };
  if (!owner.empty())
    RETURN_IF_ERROR(check(owner, "--client-disk-mib", options_.owner_limit_bytes));
  return check(std::nullopt, "--max-disk-mib", options_.limit_bytes);
}

absl::Status Store::Insert(const Record& record, const Journal& journal,
                           const std::string& recipe) {
  int64_t journal_bytes = 0;
  for (const std::string& entry : journal) journal_bytes += RoomFor(entry);
  std::vector<Database::Argument> columns = ColumnsOf(record);
  columns.emplace_back(journal_bytes);
  RETURN_IF_ERROR(Change(Safety::kPowerCut, [&] {
    RETURN_IF_ERROR(database_->Run(absl::StrCat("INSERT INTO records (", kColumns,
                                                ", journal_bytes) VALUES (?, ?, ?, ?, ?, ?, ?, ?, "
                                                "?, ?, ?, ?, ?, ?, ?)"),
                                   columns));
    RETURN_IF_ERROR(
        database_->Run("INSERT INTO recipes VALUES (?, ?)", {record.name, Blob{recipe}}));
    int64_t revision = 0;
    for (const std::string& entry : journal) {
      RETURN_IF_ERROR(database_->Run("INSERT INTO journal VALUES (?, ?, ?)",
                                     {record.name, ++revision, Blob{entry}}));
    }
    return CheckRoom(record.owner, 0);
  }));
  ReportReserved();
  return absl::OkStatus();
}

absl::Status Store::InsertCopy(Record record, const std::string& from) {
  absl::Status status = checkpoints_.Copy(from, record.name);
  const auto insert = [&] {
    const std::lock_guard lock(mutex_);
    ASSIGN_OR_RETURN(const Record original, Get(from));
    ASSIGN_OR_RETURN(const Journal journal, JournalOf(from));
    ASSIGN_OR_RETURN(const std::string recipe, RecipeBytes(from));
    record.version = original.version;
    record.preset = original.preset;
    record.seed = original.seed;
    record.state_bytes = original.state_bytes;
    return Insert(record, journal, recipe);
  };
  if (status.ok()) status = insert();
  if (!status.ok()) checkpoints_.Remove(record.name);
  return status;
}

absl::Status Store::Remove(const std::string& name, bool expired) {
  // First, as on a full disk this makes the room to record the rest.
  checkpoints_.Remove(name);
  RETURN_IF_ERROR(Change(Safety::kPowerCut, [&] {
    if (expired) {
      const absl::Time now = absl::Now();
      RETURN_IF_ERROR(database_->Run("DELETE FROM expired WHERE time < ?",
                                     {absl::ToUnixMillis(now - absl::Hours(24 * 365))}));
      RETURN_IF_ERROR(
          database_->Run("INSERT INTO expired SELECT name, owner, ? FROM records WHERE name = ?",
                         {absl::ToUnixMillis(now), name}));
    }
    return database_->Run("DELETE FROM records WHERE name = ?", {name});
  }));
  ReportReserved();
  return absl::OkStatus();
}

absl::Status Store::AddRevision(const std::string& name, const v1::Recipe& recipe) {
  ASSIGN_OR_RETURN(const Record record, Get(name));
  const std::string bytes = recipe.SerializeAsString();
  ASSIGN_OR_RETURN(const std::string before, RecipeBytes(name));
  const std::string entry = Compress(bytes, before);
  const auto revision = static_cast<int64_t>(record.version.revision + 1);
  RETURN_IF_ERROR(Change(Safety::kPowerCut, [&] {
    ASSIGN_OR_RETURN(
        const auto rows,
        database_->Query("UPDATE records SET revision = ?, seed = ?, journal_bytes = "
                         "journal_bytes + ? WHERE name = ? RETURNING journal_bytes",
                         {revision, static_cast<int64_t>(recipe.seed()), RoomFor(entry), name}));
    if (rows.empty()) return Deleted(name);
    if (rows[0][0].integer > kLargestJournal) {
      return absl::FailedPreconditionError(absl::StrCat("this session's edits have reached ",
                                                        kLargestJournal >> 20,
                                                        " MiB; create a new one from its recipe"));
    }
    RETURN_IF_ERROR(
        database_->Run("INSERT INTO journal VALUES (?, ?, ?)", {name, revision, Blob{entry}}));
    RETURN_IF_ERROR(
        database_->Run("UPDATE recipes SET recipe = ? WHERE name = ?", {Blob{bytes}, name}));
    return CheckRoom(record.owner, 0);
  }));
  ReportReserved();
  return absl::OkStatus();
}

absl::Status Store::SetStep(const std::string& name, int64_t step, const StepOrder& order,
                            Safety safety) {
  return Change(safety, [&] {
    RETURN_IF_ERROR(database_->Run("UPDATE records SET step = ? WHERE name = ?", {step, name}));
    if (order.request_id.empty()) return absl::OkStatus();
    RETURN_IF_ERROR(database_->Run("REPLACE INTO step_orders VALUES (?, ?, ?, ?)",
                                   {name, order.request_id, order.steps, order.left}));
    return database_->Run(
        "DELETE FROM step_orders WHERE rowid IN (SELECT rowid FROM step_orders WHERE name = ? "
        "ORDER BY rowid DESC LIMIT -1 OFFSET 1024)",
        {name});
  });
}

absl::StatusOr<std::optional<StepOrder>> Store::FindOrder(const std::string& name,
                                                          const std::string& request_id) {
  ASSIGN_OR_RETURN(
      const auto rows,
      Query("SELECT steps, steps_left FROM step_orders WHERE name = ? AND request_id = ?",
            {name, request_id}));
  if (rows.empty()) return std::nullopt;
  return StepOrder{request_id, rows[0][0].integer, rows[0][1].integer};
}

absl::Status Store::SetPace(const std::string& name, double pace) {
  return Change(Safety::kPowerCut, [&] {
    return database_->Run("UPDATE records SET pace = ? WHERE name = ?", {pace, name});
  });
}

// SQLite syncs only when it has written something, so this adds a millisecond to a time.
absl::Status Store::Sync(const std::string& name) {
  return Change(Safety::kPowerCut, [&] {
    return database_->Run("UPDATE records SET used = used + 1 WHERE name = ?", {name});
  });
}

absl::Status Store::SetUsed(const std::string& name, absl::Time used) {
  return Change(Safety::kKill, [&] {
    return database_->Run("UPDATE records SET used = ? WHERE name = ?",
                          {absl::ToUnixMillis(used), name});
  });
}

}  // namespace gasworks::store
