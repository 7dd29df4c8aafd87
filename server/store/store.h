#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "server/store/checkpoints.h"
#include "server/store/database.h"
#include "server/store/folder_lock.h"
#include "server/store/journal.h"
#include "server/store/leases.h"
#include "server/store/record.h"
#include "server/telemetry/metrics.h"

namespace gasworks::store {

class SqliteDatabase;

// All that it takes to rebuild a session, whatever happens to it afterwards.
struct History {
  int64_t step = 0;
  Journal journal;
  std::unique_ptr<File> checkpoint;  // May be null.
};

// The steps that one request asked for, and those that are still to be taken.
struct StepRequest {
  std::string request_id;
  int64_t steps = 0;
  int64_t left = 0;
};

// What a server keeps: records, journals and checkpoints, in SQLite and a folder, or in a
// PostgreSQL that replicas share. Each change is atomic, and survives a power loss unless said
// otherwise. What takes a Hold fails with Moved() once the session's epoch has been raised. Any
// call may fail with Away(). Thread-safe.
class Store {
 public:
  struct Options {
    // If this and `url` are empty, nothing outlasts the process.
    std::filesystem::path folder;
    int64_t limit_bytes = INT64_MAX;
    int64_t owner_limit_bytes = INT64_MAX;
    int64_t limit_sessions = INT64_MAX;
    int64_t owner_limit_sessions = INT64_MAX;
    // Of PostgreSQL, in place of `folder`.
    std::string url;
    uint32_t connections = 8;
    std::string instance = "local";
    absl::Duration lease = absl::Seconds(3);
  };

  // Fails if another server has the folder, or a newer release has written to the database.
  static absl::StatusOr<std::unique_ptr<Store>> Open(const Options& options, Metrics& metrics);

  // Whether other replicas may be using it.
  bool Shared() const { return !options_.url.empty(); }
  bool Durable() const { return Shared() || !options_.folder.empty(); }
  Leases& Fleet() { return *leases_; }

  // Oldest first, from the serial `first` on. With no `owner`, everybody's.
  absl::StatusOr<std::vector<Record>> List(const char* kind,
                                           const std::optional<std::string>& owner, int64_t first,
                                           int64_t most);
  // Everybody's, oldest first, until `visit` fails.
  absl::Status ForEach(const char* kind, const std::function<absl::Status(const Record&)>& visit);
  absl::StatusOr<std::vector<Record>> PlayingSessions();
  // Some of the sessions whose last use was before `time`.
  absl::StatusOr<std::vector<Record>> SessionsUnusedSince(absl::Time time);
  absl::StatusOr<Record> Get(const std::string& name);
  // The recipe is as of its last update.
  absl::StatusOr<std::pair<Record, v1::Recipe>> GetWithRecipe(const std::string& name);
  absl::StatusOr<std::optional<Record>> FindByRequestId(const std::string& owner,
                                                        const std::string& request_id);
  // Not while its holder changes it.
  absl::StatusOr<History> HistoryOf(const Hold& hold);
  // Unset unless it has expired within the last year.
  absl::StatusOr<std::optional<absl::Time>> ExpiryOf(const std::string& name,
                                                     const std::string& owner);

  // With no `owner`, everybody's.
  absl::StatusOr<Usage> UsageOf(const std::optional<std::string>& owner);
  absl::StatusOr<std::map<std::string, Usage>> UsageByOwner();
  absl::Status AddGpuSeconds(const std::string& owner, double seconds);
  // Fails with RESOURCE_EXHAUSTED, naming the limit, if that much more does not fit.
  absl::Status CheckQuota(const std::string& owner, int64_t bytes);
  absl::Status CheckSessionCount(const std::string& owner, int64_t more_of_owner,
                                 int64_t more_in_all);
  // Brings the metrics up to date with what other replicas have done.
  void ReportUsage();

  // `recipe` is the bytes that the journal ends with. These two keep to the limits, and fail with
  // ALREADY_EXISTS if another try of the record's request was first.
  absl::Status Insert(const Record& record, const Journal& journal, const std::string& recipe,
                      File* checkpoint = nullptr);
  // The planet is that of `from`, and the rest is the record's.
  absl::Status InsertCopy(Record record, const Hold& from);
  // Adds a record of `source` whole, whatever the limits. False if its name is here already.
  absl::StatusOr<bool> Import(Store& source, Record record);
  // Whoever holds it.
  absl::Status Remove(const std::string& name);
  // Removes it and remembers why. False if it has been used or removed since `record` was read.
  absl::StatusOr<bool> Expire(const Record& record, absl::Time now);

  // Makes `recipe` the next revision. One caller at a time for each hold.
  absl::Status AddRevision(const Hold& hold, const v1::Recipe& recipe);
  // The latest 1024 requests that have an id are remembered.
  absl::Status SetStep(const Hold& hold, int64_t step, const StepRequest& request,
                       Survives survives);
  absl::StatusOr<std::optional<StepRequest>> FindStepRequest(const std::string& name,
                                                             const std::string& request_id);
  absl::Status SetStepsPerSecond(const Hold& hold, double steps_per_second);
  // Never moves it back. Survives only a crash.
  absl::Status SetUsed(const std::string& name, absl::Time used);

  // An empty file, for Insert or PutCheckpoint.
  absl::StatusOr<std::unique_ptr<File>> CreateCheckpoint();
  absl::Status PutCheckpoint(const Hold& hold, File& checkpoint);
  absl::Status RemoveCheckpoint(const Hold& hold);
  // Null if it has none.
  absl::StatusOr<std::unique_ptr<File>> OpenCheckpoint(const std::string& name);

  // When a server was last known to be running on this store.
  absl::StatusOr<absl::Time> LastHeartbeat();
  // After a downtime, first moves every record's last use forward by the time since the last
  // heartbeat, but not beyond `now`. Survives only a crash.
  absl::Status RecordHeartbeat(absl::Time now, bool after_downtime);

  // Writes SQLite's file as it is when this returns. Not for a store that is Shared.
  absl::Status CopyDatabase(const std::filesystem::path& path, const std::stop_token& stop);

 private:
  Store(Options options, Metrics& metrics) : options_(std::move(options)), metrics_(metrics) {}

  absl::Status ConnectToSqlite();
  absl::Status ConnectToPostgres();
  absl::StatusOr<std::vector<Record>> Select(absl::string_view condition,
                                             const std::vector<Argument>& arguments);
  absl::Status TransactHolding(const Hold& hold, Survives survives, const Database::Work& work);
  // Runs `insert` in a transaction, with the checkpoint if there is one.
  absl::Status AddRecord(const std::string& name, File* checkpoint, const Database::Work& insert);
  // Ends a transaction that has inserted `record`, unless that is a repeat or exceeds a limit.
  absl::Status Admit(Connection& connection, const Record& record) const;
  absl::Status CheckQuota(Connection& connection, const std::string& owner, int64_t bytes) const;
  absl::Status CheckSessionCount(Connection& connection, const std::string& owner,
                                 int64_t more_of_owner, int64_t more_in_all) const;
  absl::Status Delete(Connection& connection, const std::string& name);
  // Reports the usage if the change succeeded, and returns its status.
  absl::Status Reported(absl::Status change);

  const Options options_;
  Metrics& metrics_;
  std::unique_ptr<FolderLock> folder_lock_;
  std::unique_ptr<Database> database_;
  SqliteDatabase* sqlite_ = nullptr;  // The same, if it is SQLite.
  std::unique_ptr<Checkpoints> checkpoints_;
  std::unique_ptr<Leases> leases_;
};

}  // namespace gasworks::store
