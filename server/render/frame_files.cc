#include "server/render/frame_files.h"

#include "proto/reflection/json.h"
#include "server/encoding/formats.h"
#include "server/telemetry/clock.h"

namespace gasworks {
namespace {

// Adds its own lifetime to a total.
class Stopwatch {
 public:
  explicit Stopwatch(double& seconds) : seconds_(seconds) {}
  ~Stopwatch() { seconds_ += SecondsSince(start_); }

 private:
  double& seconds_;
  const Clock::time_point start_ = Clock::now();
};

}  // namespace

FrameFiles::FrameFiles(const Plan& plan, const v1::Recipe& recipe, const FrameSinks& sinks,
                       bool preview)
    : plan_(plan),
      recipe_(recipe),
      sinks_(sinks),
      is_model_(InfoOf(plan.output.format()).model),
      recipe_json_(is_model_ || preview || !plan.tiles.empty() ? "" : ToJson(recipe)),
      encoders_(plan.pictures.size()) {}

Write FrameFiles::SinkOf(size_t picture) {
  if (!is_model_) {
    return [this, picture](absl::string_view bytes) {
      const Stopwatch watch(sending_seconds_);
      return sinks_.files[picture](bytes);
    };
  }
  const bool thumbnail = plan_.pictures[picture].format == v1::Output::RGB;
  return thumbnail ? sinks_.files.back() : model_.Texture(plan_.pictures[picture].map);
}

absl::Status FrameFiles::Encode(size_t picture, Rows rows) {
  const Stopwatch watch(encoding_seconds_);
  std::unique_ptr<Encoder>& encoder = encoders_[picture];
  if (!encoder)
    encoder = MakeEncoder(plan_.pictures[picture], plan_.output, recipe_json_, SinkOf(picture));
  return encoder->Encode(rows);
}

absl::Status FrameFiles::Finish() {
  return is_model_ ? model_.WriteGlb(recipe_, sinks_.files.front()) : absl::OkStatus();
}

}  // namespace gasworks
