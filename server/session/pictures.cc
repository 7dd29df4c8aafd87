#include "server/session/pictures.h"

#include "proto/support/checksum.h"
#include "proto/support/json.h"
#include "proto/support/status.h"
#include "server/export/encoder.h"
#include "server/export/panorama.h"
#include "server/view/globe.h"

namespace gasworks {
namespace {

constexpr size_t kChunkBytes = 1 << 20;

Framing FramingOf(const v1::Output& output, int64_t step) {
  return output.projection() == v1::Output::GLOBE ? FrameGlobe(output, step)
                                                  : FramePanorama(output);
}

// One file as a header, chunks and a trailer.
class FileSender {
 public:
  explicit FileSender(const Send<v1::ExportEvent>& send) : send_(send) {}

  absl::Status Begin(const v1::Output& output) {
    v1::ExportEvent event;
    v1::ExportEvent::FileHeader& header = *event.mutable_header();
    header.set_media_type(MediaType(output.format()));
    header.set_width(output.width());
    header.set_height(output.height());
    header.set_map("color");
    return send_(event);
  }

  absl::Status Write(const std::string& bytes) {
    checksum_.Add(bytes);
    size_ += bytes.size();
    for (size_t first = 0; first < bytes.size(); first += kChunkBytes) {
      v1::ExportEvent event;
      event.mutable_chunk()->set_data(bytes.substr(first, kChunkBytes));
      RETURN_IF_ERROR(send_(event));
    }
    return absl::OkStatus();
  }

  absl::Status End() {
    v1::ExportEvent event;
    event.mutable_trailer()->set_size_bytes(size_);
    event.mutable_trailer()->set_sha256(checksum_.Hex());
    return send_(event);
  }

 private:
  const Send<v1::ExportEvent>& send_;
  Sha256 checksum_;
  uint64_t size_ = 0;
};

}  // namespace

absl::Status SendStarted(const Send<v1::ExportEvent>& send, const v1::Recipe& recipe,
                         uint64_t revision) {
  v1::ExportEvent event;
  *event.mutable_started()->mutable_recipe() = recipe;
  event.mutable_started()->set_revision(revision);
  return send(event);
}

absl::Status ProgressSender::operator()(double fraction) {
  const int percent = static_cast<int>(100 * fraction);
  if (std::exchange(percent_, percent) == percent) return absl::OkStatus();
  v1::ExportEvent event;
  event.mutable_progress()->set_stage(stage_);
  event.mutable_progress()->set_fraction(fraction);
  return send_(event);
}

absl::Status SendFile(const Backend& backend, const Surface& surface, const v1::Recipe& recipe,
                      const v1::Output& output, const Caller& caller,
                      const Send<v1::ExportEvent>& send) {
  const Framing framing = FramingOf(output, static_cast<int64_t>(recipe.steps()));
  const std::unique_ptr<Encoder> encoder = MakeEncoder(output, ToJson(recipe));
  ProgressSender progress(send, v1::ExportEvent::Progress::DRAWING);
  FileSender file(send);
  RETURN_IF_ERROR(file.Begin(output));
  size_t rows_done = 0;
  RETURN_IF_ERROR(DrawInStrips(backend.gpu, surface, framing, caller, [&](Rows rows) {
    const std::string bytes = encoder->Encode(rows);
    RETURN_IF_ERROR(file.Write(bytes));
    backend.metrics.exported_bytes.Increment(static_cast<double>(bytes.size()));
    rows_done += rows.size() / framing.width;
    return progress(static_cast<double>(rows_done) / framing.height);
  }));
  return file.End();
}

absl::StatusOr<v1::WatchEvent::Frame> DrawFrame(const Backend& backend, const Surface& surface,
                                                int64_t step, const v1::Output& output,
                                                const Caller& caller) {
  v1::WatchEvent::Frame frame;
  frame.set_step(step);
  frame.set_width(output.width());
  frame.set_height(output.height());
  frame.set_media_type(MediaType(output.format()));
  const std::unique_ptr<Encoder> encoder = MakeEncoder(output, "");
  RETURN_IF_ERROR(
      DrawInStrips(backend.gpu, surface, FramingOf(output, step), caller, [&](Rows rows) {
        frame.mutable_data()->append(encoder->Encode(rows));
        return absl::OkStatus();
      }));
  return frame;
}

}  // namespace gasworks
