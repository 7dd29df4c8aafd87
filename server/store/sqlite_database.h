#pragma once

#include <filesystem>
#include <memory>
#include <stop_token>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/store/database.h"

namespace gasworks::store {

class SqliteConnection;

// One connection, which its users take in turn.
class SqliteDatabase final : public Database {
 public:
  // Migrates it too. With no path, it is in memory.
  static absl::StatusOr<std::unique_ptr<SqliteDatabase>> Open(const std::filesystem::path& path,
                                                              Metrics& metrics);
  ~SqliteDatabase() override;

  absl::Status Use(const Work& work) override;

  // Writes a copy, which is the database as it is when this returns. Others may use it meanwhile.
  absl::Status CopyTo(const std::filesystem::path& path, const std::stop_token& stop);

 private:
  explicit SqliteDatabase(Metrics& metrics);

  absl::Mutex mutex_;
  const std::unique_ptr<SqliteConnection> connection_ ABSL_PT_GUARDED_BY(mutex_);
};

}  // namespace gasworks::store
