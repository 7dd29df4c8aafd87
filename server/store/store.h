#pragma once

#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "server/store/checkpoint_folder.h"
#include "server/store/database.h"
#include "server/store/journal.h"
#include "server/telemetry/metrics.h"

namespace gasworks::store {

// The two kinds of record, as the starts of their names.
inline constexpr char kSessions[] = "sessions/";
inline constexpr char kGallery[] = "gallery/";

// How far a session has come.
struct Version {
  int64_t step = 0;
  uint64_t revision = 1;
  bool operator==(const Version&) const = default;
};

// A session or a gallery item.
struct Record {
  int64_t serial = 0;  // Rises with age, and is the page token.
  std::string name;
  std::string owner;
  // Of the request that made it, so that a retry can be told from another request.
  std::string request_id;
  std::string request_digest;
  absl::Time created;
  absl::Time used;
  Version version;
  double pace = 0;  // Steps a second; 0 is paused.
  std::string preset;
  uint64_t seed = 0;
  // Of the planet's textures. That much disk is set aside, so a checkpoint never exceeds a quota.
  int64_t state_bytes = 0;
  std::string title;
  std::string thumbnail;
};

// All that it takes to rebuild a session, whatever happens to it afterwards.
struct Past {
  int64_t step = 0;
  Journal journal;
  std::unique_ptr<File> checkpoint;  // May be null.
};

// The steps that one request asked for, and those that it still owes.
struct StepOrder {
  std::string request_id;
  int64_t steps = 0;
  int64_t left = 0;
};

// What a server keeps: records and journals in SQLite, and checkpoints beside it. Each change is
// made wholly or not at all, and outlasts a power cut unless said otherwise. Thread-safe.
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
  ~Store();

  bool Durable() const { return !options_.folder.empty(); }
  CheckpointFolder& Checkpoints() { return checkpoints_; }

  // Oldest first, from the serial `first` on. With no `owner`, everybody's.
  absl::StatusOr<std::vector<Record>> List(const char* kind,
                                           const std::optional<std::string>& owner,
                                           int64_t first = 0, int64_t most = INT64_MAX);
  absl::StatusOr<Record> Get(const std::string& name);
  absl::StatusOr<std::optional<Record>> MadeBy(const std::string& owner,
                                               const std::string& request_id);
  absl::StatusOr<int64_t> Count(const char* kind, const std::optional<std::string>& owner);
  // As of its last update.
  absl::StatusOr<v1::Recipe> RecipeOf(const std::string& name);
  absl::StatusOr<Past> PastOf(const std::string& name);
  // Unset unless it has expired within the last year.
  absl::StatusOr<std::optional<absl::Time>> ExpiryOf(const std::string& name,
                                                     const std::string& owner);

  // Fails with RESOURCE_EXHAUSTED, naming the limit, if `bytes` more do not fit.
  absl::Status CheckRoom(const std::string& owner, int64_t bytes);

  // `recipe` is the bytes that the journal ends with.
  absl::Status Insert(const Record& record, const Journal& journal, const std::string& recipe);
  // The planet is that of `from`, and the rest is the record's.
  absl::Status InsertCopy(Record record, const std::string& from);
  absl::Status Remove(const std::string& name, bool expired = false);

  // Makes `recipe` the next revision.
  absl::Status AddRevision(const std::string& name, const v1::Recipe& recipe);
  // The latest 1024 orders that have an id are remembered.
  absl::Status SetStep(const std::string& name, int64_t step, const StepOrder& order,
                       Safety safety);
  absl::StatusOr<std::optional<StepOrder>> FindOrder(const std::string& name,
                                                     const std::string& request_id);
  absl::Status SetPace(const std::string& name, double pace);
  absl::Status SetUsed(const std::string& name, absl::Time used);  // Outlasts only a kill.
  // Makes all changes so far outlast a power cut.
  absl::Status Sync(const std::string& name);

 private:
  Store(Options options, Metrics& metrics);

  absl::Status Connect();
  absl::Status Change(Safety safety, const std::function<absl::Status()>& work);
  absl::StatusOr<std::vector<Database::Row>> Query(
      const std::string& sql, const std::vector<Database::Argument>& arguments);
  absl::StatusOr<std::vector<Record>> Select(const char* condition,
                                             const std::vector<Database::Argument>& arguments);
  absl::StatusOr<std::string> RecipeBytes(const std::string& name);
  absl::StatusOr<Journal> JournalOf(const std::string& name);
  absl::StatusOr<int64_t> Reserved(const std::optional<std::string>& owner);
  void ReportReserved();

  const Options options_;
  Metrics& metrics_;
  CheckpointFolder checkpoints_;
  int folder_lock_ = -1;
  std::recursive_mutex mutex_;  // Changes are built from the same queries that callers use.
  std::unique_ptr<Database> database_;
};

}  // namespace gasworks::store
