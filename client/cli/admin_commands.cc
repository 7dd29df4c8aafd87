#include <algorithm>
#include <iostream>
#include <thread>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/time/time.h"
#include "client/cli/commands.h"
#include "client/cli/json_output.h"
#include "client/sdk/admin.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::cli {
namespace {

using TableRows = std::vector<std::vector<std::string>>;

// The message with --json, and otherwise the rows in columns.
absl::Status PrintTable(const Arguments& arguments, const google::protobuf::Message& message,
                        const TableRows& rows) {
  if (arguments.json) {
    PrintJson(message);
    return absl::OkStatus();
  }
  const auto shown = [](const std::string& cell) { return cell.empty() ? "-" : OneLine(cell); };
  std::vector<size_t> widths(rows[0].size());
  for (const auto& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], shown(row[i]).size());
  }
  for (const auto& row : rows) {
    for (size_t i = 0; i + 1 < row.size(); ++i)
      std::cout << absl::StrFormat("%-*s  ", static_cast<int>(widths[i]), shown(row[i]));
    std::cout << shown(row.back()) << "\n";
  }
  return absl::OkStatus();
}

std::string Mebibytes(uint64_t bytes) {
  return absl::StrFormat("%.1f", static_cast<double>(bytes) / (1 << 20));
}

absl::Status PrintRecords(const Arguments& arguments, const Client& client, bool gallery) {
  ASSIGN_OR_RETURN(const auto list, Admin(client).ListRecords(arguments.owner, gallery));
  TableRows rows = {{"ID", "OWNER", "PRESET", "STEP", "MIB"}};
  if (!gallery) rows[0].insert(rows[0].end(), {"USED", "STATE"});
  rows[0].emplace_back(gallery ? "TITLE" : "REPLICA");
  for (const v1::ListRecordsResponse::Record& record : list.records()) {
    auto& row = rows.emplace_back();
    row = {GalleryId(SessionId(record.name())), record.owner(), record.preset(),
           absl::StrCat(record.step()), Mebibytes(record.disk_bytes())};
    if (!gallery) {
      row.push_back(absl::FormatTime("%F", absl::FromUnixSeconds(record.use_time().seconds()),
                                     absl::UTCTimeZone()));
      row.emplace_back(record.steps_per_second() > 0 ? "playing" : "paused");
    }
    row.push_back(gallery ? record.title() : record.replica());
  }
  return PrintTable(arguments, list, rows);
}

}  // namespace

absl::Status AdminSessions(const Arguments& arguments, const Client& client) {
  return PrintRecords(arguments, client, /*gallery=*/false);
}

absl::Status AdminGallery(const Arguments& arguments, const Client& client) {
  return PrintRecords(arguments, client, /*gallery=*/true);
}

absl::Status AdminUsage(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const v1::ListUsageResponse list, Admin(client).ListUsage());
  TableRows rows = {{"OWNER", "SESSIONS", "BYTES", "GPU-SECONDS"}};
  for (const v1::ListUsageResponse::Usage& usage : list.usage()) {
    rows.push_back({usage.owner(), absl::StrCat(usage.sessions()), absl::StrCat(usage.disk_bytes()),
                    absl::StrFormat("%.1f", usage.gpu_seconds())});
  }
  return PrintTable(arguments, list, rows);
}

absl::Status AdminReplicas(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const v1::ListReplicasResponse list, Admin(client).ListReplicas());
  TableRows rows = {{"ID", "VERSION", "STATE", "SESSIONS"}};
  for (const v1::Replica& replica : list.replicas()) {
    rows.push_back({replica.id(), replica.version(),
                    absl::AsciiStrToLower(v1::Replica::State_Name(replica.state())),
                    absl::StrCat(replica.sessions())});
  }
  return PrintTable(arguments, list, rows);
}

absl::Status AdminDelete(const Arguments& arguments, const Client& client) {
  const std::string& id = arguments.session;
  const bool bare = id.find('/') == std::string::npos;
  absl::Status status = Admin(client).DeleteRecord(bare ? "sessions/" + id : id);
  if (bare && absl::IsNotFound(status)) {
    absl::Status as_item = Admin(client).DeleteRecord("gallery/" + id);
    if (!absl::IsNotFound(as_item)) status = std::move(as_item);
  }
  if (status.ok() && arguments.json) PrintJson(google::protobuf::Empty());
  return status;
}

absl::Status AdminDrain(const Arguments& arguments, const Client& client) {
  const Admin admin(client);
  ASSIGN_OR_RETURN(v1::Replica replica, admin.DrainReplica(arguments.replica));
  while (replica.state() != v1::Replica::DRAINED) {
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    const auto list = admin.ListReplicas();
    RETURN_IF_ERROR(Prefixed(list.status(), "the drain has begun, but cannot be followed: "));
    const auto found = std::ranges::find(list->replicas(), replica.id(), &v1::Replica::id);
    if (found == list->replicas().end()) {
      return absl::UnavailableError(absl::StrCat(
          replica.id(), " stopped during the drain; other replicas will take its sessions"));
    }
    replica = *found;
  }
  PrintId(replica, replica.id() + " is drained, and can be stopped", arguments.json);
  return absl::OkStatus();
}

absl::Status AdminBackup(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const Export backup, Admin(client).Backup(arguments.output_path));
  if (arguments.json) PrintJson(backup);
  return absl::OkStatus();
}

absl::Status AdminImport(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const auto counts,
                   Admin(client).ImportState(arguments.state_dir, arguments.owner));
  return PrintTable(arguments, counts,
                    {{"SESSIONS", "GALLERY-ITEMS", "ALREADY-THERE"},
                     {absl::StrCat(counts.sessions()), absl::StrCat(counts.gallery_items()),
                      absl::StrCat(counts.skipped())}});
}

}  // namespace gasworks::cli
