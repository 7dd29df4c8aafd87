#include "client/studio/export_action.h"

#include <google/protobuf/struct.pb.h>

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "client/animation/animation.h"
#include "client/package/names.h"
#include "client/package/package.h"
#include "client/sdk/result_json.h"
#include "client/studio/actions.h"
#include "proto/reflection/json.h"

namespace gasworks::studio {
namespace {

struct Order {
  PlanetSource planet;
  v1::Output output;
  std::string kind;
  std::string title;
  AnimationOptions animation;
};

struct Download {
  std::string extension;
  std::string bytes;
  std::set<std::string> warnings;
};

absl::StatusOr<Order> ReadOrder(const Client& client, const std::string& json) {
  ASSIGN_OR_RETURN(auto object, FromJson<google::protobuf::Struct>(json));
  auto& fields = *object.mutable_fields();
  ASSIGN_OR_RETURN(v1::Output output,
                   FromJson<v1::Output>(ToJson(fields["output"].struct_value())));
  if (fields["name"].string_value().empty()) return Invalid("the order names no session");
  return Order{{.client = client, .session = fields["name"].string_value()},
               std::move(output),
               fields["kind"].string_value(),
               fields["title"].string_value(),
               {fields["extension"].string_value(), fields["frames_per_second"].number_value()}};
}

std::set<std::string> WarningsOf(const Export& result) {
  std::set<std::string> warnings;
  for (const ExportedFile& file : result.files) warnings.insert(file.header.warning());
  warnings.erase("");
  return warnings;
}

absl::StatusOr<Download> Zipped(const Package& package) {
  ASSIGN_OR_RETURN(std::string zip, ZipOf(package));
  return Download{"zip", std::move(zip), WarningsOf(package.maps)};
}

std::string ExtensionOf(v1::Output::Format wanted, const v1::Catalog& catalog) {
  for (const v1::Catalog::Format& format : catalog.formats()) {
    // It goes into a path, so the server may put nothing else there.
    if (format.format() == wanted && !format.extensions().empty() &&
        std::ranges::all_of(format.extensions(0), absl::ascii_isalnum))
      return format.extensions(0);
  }
  return "bin";
}

// The files as they are, with a manifest if they are for an engine.
absl::StatusOr<Download> MakeFiles(const Order& order, const CallOptions& options) {
  ASSIGN_OR_RETURN(const v1::Catalog catalog,
                   order.planet.client.GetCatalog(std::nullopt, options));
  Package bundle{.slug = packaging::SlugOfName(order.title)};
  ASSIGN_OR_RETURN(bundle.maps, order.planet.Draw(order.output, "", options));
  const v1::Output& output = bundle.maps.output;
  const std::string extension = ExtensionOf(output.format(), catalog);
  std::vector<ExportedFile>& files = bundle.maps.files;
  const bool for_engine = output.engine() > v1::Output::GENERIC;
  if (files.size() == 1 && !for_engine)
    return Download{extension, std::move(files[0].data), WarningsOf(bundle.maps)};

  for (ExportedFile& file : files) {
    const std::string pattern = absl::StrCat(bundle.slug, output.maps_size() > 1 ? "_{map}" : "",
                                             file.header.face().empty() ? "" : "_{face}",
                                             output.frames() > 1 ? "_{frame}" : "", ".", extension);
    file.path = PathFor(pattern, file.header, 0);
    bundle.files[file.path] = std::exchange(file.data, {});
  }
  if (for_engine) bundle.files[bundle.slug + ".manifest.json"] = Manifest(bundle.maps, "");
  return Zipped(bundle);
}

absl::StatusOr<Download> MakeDownload(const Order& order, const CallOptions& options) {
  if (order.kind == "package") {
    const PackageOptions wanted{order.output.engine(), order.output.width(), order.title};
    ASSIGN_OR_RETURN(const Package package, MakePackage(order.planet, wanted, options));
    return Zipped(package);
  }
  if (order.kind != "animation") return MakeFiles(order, options);
  ASSIGN_OR_RETURN(Export clip, Animate(order.planet, order.output, order.animation, "", options));
  if (clip.files.size() != 1) return Invalid("an animation shows one map");
  return Download{order.animation.extension, std::move(clip.files[0].data), WarningsOf(clip)};
}

absl::Status SendDownload(const Client& client, const std::string& json, std::stop_source& stop,
                          const Exchange& exchange) {
  constexpr size_t kPart = 1 << 20;
  ASSIGN_OR_RETURN(const Order order, ReadOrder(client, json));
  const auto report = [&](const v1::ExportEvent::Progress& progress) {
    if (!exchange.Send(R"({"progress":)" + ToJson(progress) + "}\n").ok()) stop.request_stop();
  };
  ASSIGN_OR_RETURN(const Download download,
                   MakeDownload(order, {.stop = stop.get_token(), .on_progress = report}));
  const auto quote = [](std::string* line, const std::string& text) { *line += JsonString(text); };
  RETURN_IF_ERROR(exchange.Send(absl::StrCat(
      R"({"extension":)", JsonString(download.extension), R"(,"size":)", download.bytes.size(),
      R"(,"warnings":[)", absl::StrJoin(download.warnings, ",", quote), "]}\n")));
  for (size_t sent = 0; sent < download.bytes.size(); sent += kPart)
    RETURN_IF_ERROR(exchange.Send(absl::string_view(download.bytes).substr(sent, kPart)));
  return absl::OkStatus();
}

}  // namespace

void SendExport(const Client& client, const std::string& order, std::stop_source stop,
                const Exchange& exchange) {
  exchange.Begin("application/octet-stream");
  const absl::Status status = SendDownload(client, order, stop, exchange);
  if (!status.ok()) exchange.Send(ErrorJson(status) + "\n").IgnoreError();
  exchange.End();
}

}  // namespace gasworks::studio
