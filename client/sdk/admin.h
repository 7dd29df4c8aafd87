#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "client/sdk/client.h"
#include "gasworks/v1/admin.pb.h"

namespace gasworks {

// The calls that need an operator's token; admin.proto says what each does. Calls block.
// Thread-safe.
class Admin {
 public:
  explicit Admin(const Client& client) : connection_(client.connection_) {}

  // All pages together. An empty `owner` is everybody.
  absl::StatusOr<v1::ListRecordsResponse> ListRecords(const std::string& owner, bool gallery,
                                                      const CallOptions& options = {}) const;
  // `name` is "sessions/ID" or "gallery/ID".
  absl::Status DeleteRecord(const std::string& name, const CallOptions& options = {}) const;
  absl::StatusOr<v1::ListUsageResponse> ListUsage(const CallOptions& options = {}) const;
  absl::StatusOr<v1::ListReplicasResponse> ListReplicas(const CallOptions& options = {}) const;
  absl::StatusOr<v1::Replica> DrainReplica(const std::string& replica,
                                           const CallOptions& options = {}) const;
  // The file appears whole and checked, or not at all.
  absl::StatusOr<Export> Backup(const std::string& path, const CallOptions& options = {}) const;
  // Only reads `state_dir`, and fails if a server is using it.
  absl::StatusOr<v1::ImportStateResponse> ImportState(const std::filesystem::path& state_dir,
                                                      const std::string& owner = "",
                                                      const CallOptions& options = {}) const;

 private:
  std::shared_ptr<Connection> connection_;
};

}  // namespace gasworks
