// The part of Store that counts what each owner uses, and keeps that within the limits.

#include "absl/strings/str_format.h"
#include "proto/support/status.h"
#include "server/store/record_tables.h"
#include "server/store/store.h"

namespace gasworks::store {

absl::StatusOr<Usage> Store::UsageOf(const std::optional<std::string>& owner) {
  return database_->Read([&](Connection& connection) { return SelectUsage(connection, owner); });
}

absl::StatusOr<std::map<std::string, Usage>> Store::UsageByOwner() {
  ASSIGN_OR_RETURN(const auto rows,
                   database_->Query("SELECT owner, sessions, disk_bytes, gpu_seconds FROM usage"));
  std::map<std::string, Usage> usage;
  for (const Row& row : rows) usage[row[0].bytes] = {row[1].integer, row[2].integer, row[3].real};
  return usage;
}

absl::Status Store::AddGpuSeconds(const std::string& owner, double seconds) {
  return database_->Transact(Survives::kProcessCrash, [&](Connection& connection) {
    return connection.Run(
        "INSERT INTO usage VALUES (?1, 0, 0, ?2) "
        "ON CONFLICT (owner) DO UPDATE SET gpu_seconds = usage.gpu_seconds + ?2",
        {owner, seconds});
  });
}

absl::Status Store::CheckQuota(const std::string& owner, int64_t bytes) {
  return database_->Use(
      [&](Connection& connection) { return CheckQuota(connection, owner, bytes); });
}

absl::Status Store::CheckQuota(Connection& connection, const std::string& owner,
                               int64_t bytes) const {
  const auto check = [&](const std::optional<std::string>& whose, const char* flag, int64_t limit) {
    ASSIGN_OR_RETURN(const Usage usage, SelectUsage(connection, whose));
    if (bytes <= limit - usage.disk_bytes) return absl::OkStatus();
    return absl::ResourceExhaustedError(absl::StrFormat(
        "this would exceed the server's %s of %d MiB; delete a session or a gallery item", flag,
        limit >> 20));
  };
  if (!owner.empty())
    RETURN_IF_ERROR(check(owner, "--client-disk-mib", options_.owner_limit_bytes));
  return check(std::nullopt, "--max-disk-mib", options_.limit_bytes);
}

absl::Status Store::CheckSessionCount(const std::string& owner, int64_t more_of_owner,
                                      int64_t more_in_all) {
  return database_->Use([&](Connection& connection) {
    return CheckSessionCount(connection, owner, more_of_owner, more_in_all);
  });
}

absl::Status Store::CheckSessionCount(Connection& connection, const std::string& owner,
                                      int64_t more_of_owner, int64_t more_in_all) const {
  const auto check = [&](const std::optional<std::string>& whose, int64_t more, const char* flag,
                         int64_t limit) {
    ASSIGN_OR_RETURN(const Usage usage, SelectUsage(connection, whose));
    if (usage.sessions + more <= limit) return absl::OkStatus();
    return absl::ResourceExhaustedError(
        absl::StrCat("this would exceed the server's ", flag, " of ", limit, "; delete a session"));
  };
  if (!owner.empty())
    RETURN_IF_ERROR(
        check(owner, more_of_owner, "--client-sessions", options_.owner_limit_sessions));
  return check(std::nullopt, more_in_all, "--max-sessions", options_.limit_sessions);
}

void Store::ReportUsage() {
  // The metrics are set while the connection is held, which on SQLite keeps reports in order.
  const auto report = [&](Connection& connection) {
    ASSIGN_OR_RETURN(
        const auto rows,
        connection.Query("SELECT CAST(sum(disk_bytes) AS BIGINT), CAST(sum(sessions) AS BIGINT), "
                         "(SELECT CAST(sum(sessions) AS BIGINT) FROM replicas "
                         "WHERE id <> ?1 AND expires > now_ms()) FROM usage",
                         {leases_->Id()}));
    metrics_.disk_reserved_bytes.Set(static_cast<double>(rows[0][0].integer));
    metrics_.SetSessionTotal(rows[0][1].integer - rows[0][2].integer);
    return absl::OkStatus();
  };
  database_->Use(report).IgnoreError();
}

absl::Status Store::Reported(absl::Status change) {
  if (change.ok()) ReportUsage();
  return change;
}

}  // namespace gasworks::store
