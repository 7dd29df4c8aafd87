#include "server/store/checkpoint_table.h"

#include "proto/support/status.h"
#include "server/store/compressed_blocks.h"

namespace gasworks::store {

absl::StatusOr<std::unique_ptr<File>> CheckpointTable::CreateTemporary() {
  return File::CreateNameless();
}

absl::Status CheckpointTable::Put(File& file, const std::string& name, const Database::Work& work) {
  return database_.Transact(Survives::kPowerLoss, [&](Connection& connection) {
    ASSIGN_OR_RETURN(const auto rows,
                     connection.Query("INSERT INTO blobs (users) VALUES (1) RETURNING id", {}));
    const int64_t blob = rows[0][0].integer;
    int64_t number = 0;
    file.Rewind();
    RETURN_IF_ERROR(CopyAll(std::bind_front(&File::Read, &file), [&](absl::string_view bytes) {
      return connection.Run("INSERT INTO chunks VALUES (?1, ?2, ?3)",
                            {blob, number++, Blob{bytes}});
    }));
    // Only now, so that its locks are not held during the upload.
    RETURN_IF_ERROR(work(connection));
    RETURN_IF_ERROR(Remove(connection, name));
    return connection.Run("INSERT INTO checkpoints VALUES (?1, ?2)", {name, blob});
  });
}

absl::StatusOr<std::unique_ptr<File>> CheckpointTable::Open(const std::string& name) {
  ASSIGN_OR_RETURN(const auto blob,
                   database_.Query("SELECT blob FROM checkpoints WHERE name = ?1", {name}));
  if (blob.empty()) return nullptr;
  ASSIGN_OR_RETURN(std::unique_ptr<File> file, CreateTemporary());
  for (int64_t number = 0;; ++number) {
    ASSIGN_OR_RETURN(const auto chunk,
                     database_.Query("SELECT bytes FROM chunks WHERE blob = ?1 AND number = ?2",
                                     {blob[0][0].integer, number}));
    if (chunk.empty()) return file;
    RETURN_IF_ERROR(file->Append(chunk[0][0].bytes));
  }
}

absl::Status CheckpointTable::Copy(Connection& connection, const std::string& from,
                                   const std::string& to) {
  return connection.Run(
      "WITH shared AS (UPDATE blobs SET users = users + 1 "
      "WHERE id = (SELECT blob FROM checkpoints WHERE name = ?1) RETURNING id) "
      "INSERT INTO checkpoints SELECT ?2, id FROM shared",
      {from, to});
}

absl::Status CheckpointTable::Remove(Connection& connection, const std::string& name) {
  ASSIGN_OR_RETURN(
      const auto blob,
      connection.Query("WITH gone AS (DELETE FROM checkpoints WHERE name = ?1 RETURNING blob) "
                       "UPDATE blobs SET users = users - 1 FROM gone WHERE id = gone.blob "
                       "RETURNING id, users",
                       {name}));
  if (blob.empty() || blob[0][1].integer > 0) return absl::OkStatus();
  return connection.Run("DELETE FROM blobs WHERE id = ?1", {blob[0][0].integer});
}

}  // namespace gasworks::store
