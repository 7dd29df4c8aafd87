#include "client/studio/export_action.h"

#include <algorithm>
#include <cstring>
#include <fstream>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "client/studio/actions.h"
#include "proto/reflection/json.h"

namespace gasworks::studio {
namespace {

namespace fs = std::filesystem;

// Made of nothing that a user typed.
std::string PatternOf(const v1::Output& output, const v1::Catalog& catalog) {
  const bool faces =
      output.projection() == v1::Output::CUBEMAP && output.layout() == v1::Output::FACES;
  std::string extension = "bin";
  for (const v1::Catalog::Format& format : catalog.formats()) {
    // It goes into a path, so the server may put nothing else there.
    if (format.format() == output.format() && !format.extensions().empty() &&
        std::ranges::all_of(format.extensions(0), absl::ascii_isalnum))
      extension = format.extensions(0);
  }
  return absl::StrCat("planet", output.maps_size() > 1 ? "_{map}" : "", faces ? "_{face}" : "",
                      output.frames() > 1 ? "_{frame}" : "", ".", extension);
}

absl::Status SendFileLine(const std::string& name, uint64_t size, const std::string& warning,
                          const Exchange& exchange) {
  return exchange.Send(absl::StrCat(R"({"file":)", JsonString(name), R"(,"size":)", size,
                                    R"(,"warning":)", JsonString(warning), "}\n"));
}

absl::Status SendFile(const ExportedFile& file, const Exchange& exchange) {
  RETURN_IF_ERROR(SendFileLine(fs::path(file.path).filename(), file.size_bytes,
                               file.header.warning(), exchange));
  std::ifstream input(file.path, std::ios::binary);
  for (std::string part(1 << 20, '\0'); input;) {
    input.read(part.data(), std::ssize(part));
    RETURN_IF_ERROR(exchange.Send(absl::string_view(part).substr(0, input.gcount())));
  }
  return absl::OkStatus();
}

absl::Status ExportTo(const Client& client, const std::string& json, const ManifestWriter& manifest,
                      std::stop_source& stop, const Exchange& exchange) {
  ASSIGN_OR_RETURN(const auto request, FromJson<v1::ExportSessionRequest>(json));
  ASSIGN_OR_RETURN(const v1::Catalog catalog,
                   client.GetCatalog(std::nullopt, {.stop = stop.get_token()}));
  std::error_code error;
  std::string folder = fs::temp_directory_path(error) / "gasworks-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr)
    return absl::InternalError(absl::StrCat("cannot write to TMPDIR: ", std::strerror(errno)));
  const absl::Cleanup remove_folder = [&] { fs::remove_all(folder, error); };

  const auto report = [&](const v1::ExportEvent::Progress& progress) {
    if (!exchange.Send(R"({"progress":)" + ToJson(progress) + "}\n").ok()) stop.request_stop();
  };
  ASSIGN_OR_RETURN(const Export result,
                   client.ExportSession(request.name(), request.output(),
                                        folder + "/" + PatternOf(request.output(), catalog),
                                        {.stop = stop.get_token(), .on_progress = report}));
  for (const ExportedFile& file : result.files) {
    if (!file.path.empty()) RETURN_IF_ERROR(SendFile(file, exchange));
  }
  if (request.output().engine() <= v1::Output::GENERIC) return absl::OkStatus();
  const std::string text = manifest(result, folder);
  RETURN_IF_ERROR(SendFileLine("planet.manifest.json", text.size(), "", exchange));
  return exchange.Send(text);
}

}  // namespace

void SendExport(const Client& client, const std::string& request, const ManifestWriter& manifest,
                std::stop_source stop, const Exchange& exchange) {
  exchange.Begin("application/octet-stream");
  const absl::Status status = ExportTo(client, request, manifest, stop, exchange);
  exchange.Send((status.ok() ? "{}" : ErrorJson(status)) + "\n").IgnoreError();
  exchange.End();
}

}  // namespace gasworks::studio
