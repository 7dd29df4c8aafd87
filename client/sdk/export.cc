#include "client/sdk/export.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

using Header = v1::ExportEvent::FileHeader;

absl::Status Damaged(absl::string_view how) {
  return absl::DataLossError(absl::StrCat("a file from the server ", how, "; try again"));
}

bool IsPlainName(const std::string& name) {
  return std::ranges::all_of(name, [](char c) { return absl::ascii_isalnum(c) || c == '_'; });
}

const char* DistinguishingPlaceholder(const Header& a, const Header& b) {
  if (a.map() != b.map()) return "{map}";
  if (a.face() != b.face()) return "{face}";
  if (a.tile().level() != b.tile().level()) return "{level}";
  if (a.tile().x() != b.tile().x()) return "{x}";
  return a.tile().y() != b.tile().y() ? "{y}" : "{frame}";
}

}  // namespace

std::string PathFor(const std::string& pattern, const Header& file, uint64_t seed) {
  // The rings have no face, even beside a cubemap.
  const auto face_after = [&](const char* separator) {
    return file.face().empty() ? "" : separator + file.face();
  };
  const std::string placed =
      file.has_tile()
          ? absl::StrReplaceAll(pattern, {{"{level}", absl::StrCat(file.tile().level())},
                                          {"{x}", absl::StrCat(file.tile().x())},
                                          {"{y}", absl::StrCat(file.tile().y())}})
          : pattern;
  const std::filesystem::path path =
      absl::StrReplaceAll(placed, {{"{map}", file.map()},
                                   {"_{face}", face_after("_")},
                                   {"-{face}", face_after("-")},
                                   {"{face}", file.face().empty() ? file.map() : file.face()},
                                   {"{frame}", absl::StrFormat("%04d", file.frame())},
                                   {"{seed}", absl::StrCat(seed)}});
  if (path.parent_path() != std::filesystem::path(pattern).parent_path()) {
    std::error_code reported_on_writing;
    std::filesystem::create_directories(path.parent_path(), reported_on_writing);
  }
  return path;
}

absl::StatusOr<std::string> ExportReceiver::PathOf(const Header& header) const {
  // The names go into a path, so the server may not put anything else there.
  if (!IsPlainName(header.map()) || !IsPlainName(header.face())) return Damaged("has a bad name");
  return pattern_.empty() || header.map() == "thumbnail"
             ? ""
             : PathFor(pattern_, header, result_.recipe.seed());
}

absl::Status ExportReceiver::Begin(const v1::ExportEvent::Started& started) {
  result_ = {started.recipe(), started.output(), started.revision(), {}, started.renderer()};
  if (started.has_lighting()) result_.lighting = started.lighting();
  expected_ = started.files_size();
  std::map<std::string, const Header*> paths;
  for (const Header& header : started.files()) {
    ASSIGN_OR_RETURN(const std::string path, PathOf(header));
    if (path.empty()) continue;
    if (const auto [first, fresh] = paths.emplace(path, &header); !fresh) {
      return Invalid(Quoted(pattern_), " would name several files; put ",
                     DistinguishingPlaceholder(*first->second, header), " in it");
    }
    // The other tiles of a level go to the same folder, or to one that has just been made.
    if (header.frame() == 0 && (paths.size() == 1 || header.tile().x() + header.tile().y() == 0))
      RETURN_IF_ERROR(AtomicFile::Create(path).status());
  }
  return absl::OkStatus();
}

absl::Status ExportReceiver::Open(const Header& header) {
  Incoming& incoming = incoming_[header.file()];
  incoming.file.header = header;
  ASSIGN_OR_RETURN(incoming.file.path, PathOf(header));
  if (incoming.file.path.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(incoming.on_disk, AtomicFile::Create(incoming.file.path));
  return absl::OkStatus();
}

absl::Status ExportReceiver::Append(const v1::ExportEvent::FileChunk& chunk) {
  if (!incoming_.contains(chunk.file())) return Damaged("came out of order");
  Incoming& incoming = incoming_[chunk.file()];
  incoming.checksum.Add(chunk.data());
  incoming.file.size_bytes += chunk.data().size();
  if (incoming.on_disk) return incoming.on_disk->Write(chunk.data());
  incoming.file.data += chunk.data();
  return absl::OkStatus();
}

absl::Status ExportReceiver::Close(const v1::ExportEvent::FileTrailer& trailer) {
  auto entry = incoming_.extract(trailer.file());
  if (entry.empty()) return Damaged("came out of order");
  Incoming& incoming = entry.mapped();
  incoming.file.sha256 = incoming.checksum.Hex();
  if (incoming.file.sha256 != trailer.sha256()) return Damaged("fails its checksum");
  if (incoming.on_disk) RETURN_IF_ERROR(incoming.on_disk->Commit());
  if (on_file_) RETURN_IF_ERROR(on_file_(incoming.file));
  result_.files.push_back(std::move(incoming.file));
  return absl::OkStatus();
}

absl::Status ExportReceiver::Take(const v1::ExportEvent& event) {
  if (event.has_started()) return Begin(event.started());
  if (event.has_header()) return Open(event.header());
  if (event.has_chunk()) return Append(event.chunk());
  return event.has_trailer() ? Close(event.trailer()) : absl::OkStatus();
}

absl::StatusOr<Export> ExportReceiver::Finish() {
  if (!incoming_.empty() || result_.files.size() < std::max<size_t>(expected_, 1))
    return Damaged("is incomplete");
  return std::move(result_);
}

}  // namespace gasworks
