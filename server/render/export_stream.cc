#include "server/render/export_stream.h"

#include <deque>

#include "proto/support/status.h"
#include "server/export/parts.h"
#include "server/render/renderer.h"
#include "server/view/lighting.h"

namespace gasworks {
namespace {

constexpr size_t kChunkBytes = 1 << 20;
// Smaller writes are gathered up to this, as each message has its cost.
constexpr size_t kSmallestChunkBytes = 1 << 16;

}  // namespace

absl::Status FileSender::Write(absl::string_view bytes) {
  checksum_.Add(bytes);
  size_ += bytes.size();
  unsent_.append(bytes.data(), bytes.size());
  return unsent_.size() < kSmallestChunkBytes ? absl::OkStatus() : Flush();
}

absl::Status FileSender::End() {
  RETURN_IF_ERROR(Flush());
  v1::ExportEvent event;
  event.mutable_trailer()->set_file(number_);
  event.mutable_trailer()->set_size_bytes(size_);
  event.mutable_trailer()->set_sha256(checksum_.Hex());
  return send_(event);
}

absl::Status FileSender::Flush() {
  for (size_t first = 0; first < unsent_.size(); first += kChunkBytes) {
    v1::ExportEvent event;
    event.mutable_chunk()->set_file(number_);
    event.mutable_chunk()->set_data(unsent_.substr(first, kChunkBytes));
    RETURN_IF_ERROR(send_(event));
  }
  unsent_.clear();
  return absl::OkStatus();
}

absl::Status ExportStream::SendStarted(const v1::Recipe& recipe, uint64_t revision) {
  if (const size_t files = plan_.files.size() * plan_.Parts() * plan_.output.frames();
      files > kMostFiles) {
    return Invalid("output.frames makes ", files, " files; the limit for one request is ",
                   kMostFiles);
  }
  v1::ExportEvent event;
  v1::ExportEvent::Started& started = *event.mutable_started();
  *started.mutable_recipe() = recipe;
  started.set_revision(revision);
  *started.mutable_output() = plan_.output;
  *started.mutable_renderer() = RendererOf(backend_.gpu);
  *started.mutable_lighting() = LightingOf(recipe);
  for (uint32_t frame = 0; frame < plan_.output.frames(); ++frame) {
    for (size_t part = 0; part < plan_.Parts(); ++part) {
      for (const auto& header : plan_.FilesOf(frame, part)) *started.add_files() = header;
    }
  }
  return send_(event);
}

absl::Status ExportStream::SendProgress(v1::ExportEvent::Progress::Stage stage, double fraction) {
  const std::pair<int, int> now(stage, static_cast<int>(100 * fraction));
  if (std::exchange(last_progress_, now) == now) return absl::OkStatus();
  v1::ExportEvent event;
  event.mutable_progress()->set_stage(stage);
  event.mutable_progress()->set_fraction(fraction);
  return send_(event);
}

absl::Status ExportStream::SendFrame(uint32_t frame, Scene scene, const Caller& caller,
                                     int64_t reserved_bytes) {
  PassCache pass_cache;
  if (IsPart(plan_.output) && scene.pass_cache == nullptr) scene.pass_cache = &pass_cache;
  for (size_t part = 0; part < plan_.Parts(); ++part)
    RETURN_IF_ERROR(SendPart(frame, part, scene, caller, reserved_bytes));
  return absl::OkStatus();
}

absl::Status ExportStream::SendPart(uint32_t frame, size_t part, const Scene& scene,
                                    const Caller& caller, int64_t reserved_bytes) {
  FrameSinks sinks{.progress = [&](double fraction) {
    const double of_frame =
        (static_cast<double>(part) + fraction) / static_cast<double>(plan_.Parts());
    return SendProgress(v1::ExportEvent::Progress::DRAWING,
                        (frame + of_frame) / plan_.output.frames());
  }};
  std::deque<FileSender> files;
  for (const auto& header : plan_.FilesOf(frame, part)) {
    v1::ExportEvent event;
    *event.mutable_header() = header;
    RETURN_IF_ERROR(send_(event));
    sinks.files.emplace_back(
        [this, &file = files.emplace_back(send_, header.file())](absl::string_view bytes) {
          backend_.metrics.exported_bytes.Increment(static_cast<double>(bytes.size()));
          return file.Write(bytes);
        });
  }
  RETURN_IF_ERROR(DrawFrame(backend_, plan_.OfPart(part), scene, caller, sinks, reserved_bytes));
  for (FileSender& file : files) RETURN_IF_ERROR(file.End());
  return absl::OkStatus();
}

}  // namespace gasworks
