#pragma once

#include <memory>
#include <string>

#include "server/store/database.h"
#include "server/store/file.h"

namespace gasworks::store {

// Where each record's checkpoint is kept, by the record's name. One is replaced but never changed,
// so copies share it. Thread-safe.
class Checkpoints {
 public:
  virtual ~Checkpoints() = default;

  // An empty file, for Put.
  virtual absl::StatusOr<std::unique_ptr<File>> CreateTemporary() = 0;
  // Runs `work` in a transaction, and keeps the file only if that succeeds.
  virtual absl::Status Put(File& file, const std::string& name, const Database::Work& work) = 0;
  // Null if there is none.
  virtual absl::StatusOr<std::unique_ptr<File>> Open(const std::string& name) = 0;

  // These two come last in the caller's transaction, and do nothing if there is no checkpoint.
  virtual absl::Status Copy(Connection& connection, const std::string& from,
                            const std::string& to) = 0;
  virtual absl::Status Remove(Connection& connection, const std::string& name) = 0;
};

}  // namespace gasworks::store
