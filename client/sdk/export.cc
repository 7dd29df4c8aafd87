#include "client/sdk/export.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "proto/support/status.h"

namespace gasworks {
namespace {

absl::Status Damaged(absl::string_view how) {
  return absl::DataLossError(absl::StrCat("a file from the server ", how, "; try again"));
}

}  // namespace

std::string ExportReceiver::PathFor(const std::string& map) const {
  return absl::StrReplaceAll(path_, {{"{map}", map}});
}

absl::Status ExportReceiver::CheckPath() const {
  return path_.empty() ? absl::OkStatus() : AtomicFile::Create(PathFor("color")).status();
}

absl::Status ExportReceiver::Open(const v1::ExportEvent::FileHeader& header) {
  // The name goes into a path, so the server may not put anything else there.
  if (!std::ranges::all_of(header.map(), absl::ascii_isalnum)) return Damaged("has a bad name");
  Incoming& incoming = incoming_[header.file()];
  incoming.file.header = header;
  if (path_.empty()) return absl::OkStatus();
  incoming.file.path = PathFor(header.map());
  ASSIGN_OR_RETURN(incoming.on_disk, AtomicFile::Create(incoming.file.path));
  return absl::OkStatus();
}

absl::StatusOr<ExportReceiver::Incoming*> ExportReceiver::Find(uint32_t number) {
  const auto found = incoming_.find(number);
  if (found == incoming_.end() || !found->second.file.sha256.empty()) {
    return Damaged("came out of order");
  }
  return &found->second;
}

absl::Status ExportReceiver::Take(const v1::ExportEvent& event) {
  if (event.has_started()) {
    result_.recipe = event.started().recipe();
    result_.revision = event.started().revision();
  } else if (event.has_header()) {
    return Open(event.header());
  } else if (event.has_chunk()) {
    ASSIGN_OR_RETURN(Incoming* const incoming, Find(event.chunk().file()));
    const std::string& data = event.chunk().data();
    incoming->checksum.Add(data);
    incoming->file.size_bytes += data.size();
    if (incoming->on_disk) return incoming->on_disk->Write(data);
    incoming->file.data += data;
  } else if (event.has_trailer()) {
    ASSIGN_OR_RETURN(Incoming* const incoming, Find(event.trailer().file()));
    incoming->file.sha256 = incoming->checksum.Hex();
    if (incoming->file.sha256 != event.trailer().sha256()) return Damaged("fails its checksum");
  }
  return absl::OkStatus();
}

absl::StatusOr<Export> ExportReceiver::Finish() {
  const auto unfinished = [](const auto& entry) { return entry.second.file.sha256.empty(); };
  if (incoming_.empty() || std::ranges::any_of(incoming_, unfinished))
    return Damaged("is incomplete");
  for (auto& [number, incoming] : incoming_) {
    if (incoming.on_disk) RETURN_IF_ERROR(incoming.on_disk->Commit());
    result_.files.push_back(std::move(incoming.file));
  }
  return std::move(result_);
}

}  // namespace gasworks
