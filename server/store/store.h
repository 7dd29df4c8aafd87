#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/time.h"
#include "server/store/checkpoint_folder.h"
#include "server/store/database.h"
#include "server/store/folder_lock.h"
#include "server/store/journal.h"
#include "server/store/record.h"
#include "server/telemetry/metrics.h"

namespace gasworks::store {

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

// What a server keeps: records and journals in SQLite, and checkpoints beside it. Each change is
// atomic, and survives a power loss unless said otherwise. Thread-safe.
class Store {
 public:
  struct Options {
    // If empty, nothing outlasts the process.
    std::filesystem::path folder;
    int64_t limit_bytes = INT64_MAX;
    int64_t owner_limit_bytes = INT64_MAX;
  };

  // Fails if another server has the folder, or a newer release has written to it.
  static absl::StatusOr<std::unique_ptr<Store>> Open(const Options& options, Metrics& metrics);

  bool Durable() const { return !options_.folder.empty(); }
  CheckpointFolder& Checkpoints() { return checkpoints_; }

  absl::StatusOr<std::vector<Record>> AllSessions();
  // Oldest first, from the serial `first` on.
  absl::StatusOr<std::vector<Record>> List(const char* kind, const std::string& owner,
                                           int64_t first, int64_t most);
  absl::StatusOr<Record> Get(const std::string& name);
  absl::StatusOr<std::optional<Record>> FindByRequestId(const std::string& owner,
                                                        const std::string& request_id);
  // As of its last update.
  absl::StatusOr<v1::Recipe> RecipeOf(const std::string& name);
  absl::StatusOr<History> HistoryOf(const std::string& name);
  // Unset unless it has expired within the last year.
  absl::StatusOr<std::optional<absl::Time>> ExpiryOf(const std::string& name,
                                                     const std::string& owner);

  // With no `owner`, everybody's.
  absl::StatusOr<Usage> UsageOf(const std::optional<std::string>& owner);
  // Fails with RESOURCE_EXHAUSTED, naming the limit, if `bytes` more do not fit.
  absl::Status CheckQuota(const std::string& owner, int64_t bytes);

  // `recipe` is the bytes that the journal ends with.
  absl::Status Insert(const Record& record, const Journal& journal, const std::string& recipe);
  // The planet is that of `from`, and the rest is the record's.
  absl::Status InsertCopy(Record record, const std::string& from);
  absl::Status Remove(const std::string& name, std::optional<absl::Time> expired_at = std::nullopt);

  // Makes `recipe` the next revision. One caller at a time for each name.
  absl::Status AddRevision(const std::string& name, const v1::Recipe& recipe);
  // The latest 1024 requests that have an id are remembered.
  absl::Status SetStep(const std::string& name, int64_t step, const StepRequest& request,
                       Survives survives);
  absl::StatusOr<std::optional<StepRequest>> FindStepRequest(const std::string& name,
                                                             const std::string& request_id);
  absl::Status SetStepsPerSecond(const std::string& name, double steps_per_second);
  absl::Status SetUsed(const std::string& name, absl::Time used);  // Survives only a crash.
  // Makes all changes so far survive a power loss.
  absl::Status Sync(const std::string& name);

  // When a server was last known to be running on this store.
  absl::StatusOr<absl::Time> LastHeartbeat();
  // Also moves every record's last use forward by `downtime`, but not beyond `now`. Survives only a
  // crash.
  absl::Status RecordHeartbeat(absl::Time now, absl::Duration downtime);

 private:
  Store(Options options, Metrics& metrics);

  absl::Status Connect();
  absl::Status Transact(Survives survives, const std::function<absl::Status(Database&)>& work);
  // A transaction that changes the disk reserved, and so the metric of it.
  absl::Status TransactAndReport(const std::function<absl::Status(Database&)>& work);
  void ReportUsage();
  absl::Status CheckQuota(Database& database, const std::string& owner, int64_t bytes) const;

  const Options options_;
  Metrics& metrics_;
  CheckpointFolder checkpoints_;
  std::unique_ptr<FolderLock> folder_lock_;
  absl::Mutex mutex_;
  std::unique_ptr<Database> database_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace gasworks::store
