#pragma once

#include "server/store/checkpoints.h"

namespace gasworks::store {

// Checkpoints in PostgreSQL, as rows of a mebibyte. They pass through nameless files in TMPDIR, so
// that no transaction waits for the GPU or for a client.
class CheckpointTable final : public Checkpoints {
 public:
  explicit CheckpointTable(Database& database) : database_(database) {}

  absl::StatusOr<std::unique_ptr<File>> CreateTemporary() override;
  absl::Status Put(File& file, const std::string& name, const Database::Work& work) override;
  // Is cut short if the checkpoint is replaced meanwhile, so check the record's epoch afterwards.
  absl::StatusOr<std::unique_ptr<File>> Open(const std::string& name) override;
  absl::Status Copy(Connection& connection, const std::string& from,
                    const std::string& to) override;
  absl::Status Remove(Connection& connection, const std::string& name) override;

 private:
  Database& database_;
};

}  // namespace gasworks::store
