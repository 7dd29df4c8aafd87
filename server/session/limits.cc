#include "server/session/limits.h"

#include <algorithm>

#include "proto/support/status.h"
#include "server/recipe/schema.h"

namespace gasworks {

absl::Status Limits::CheckSteps(absl::string_view name, uint64_t steps) const {
  if (steps <= max_steps) return absl::OkStatus();
  return Invalid(name, " is ", steps, "; this server's --max-steps is ", max_steps, " a call");
}

absl::StatusOr<v1::Output> Limits::CheckedOutput(v1::Output output) const {
  for (const auto& [name, side] :
       {std::pair("width", output.width()), {"height", output.height()}}) {
    if (side > max_width) {
      return Invalid("output.", name, " is ", side, "; this server's --max-width is ", max_width);
    }
  }
  if (!output.has_width()) output.set_width(std::min(2048U, max_width));
  RETURN_IF_ERROR(CheckKnownFields(output, "output"));
  RETURN_IF_ERROR(Complete(output, "output"));
  if (output.height() == 0) {
    output.set_height(output.projection() == v1::Output::GLOBE ? output.width()
                                                               : output.width() / 2);
  }
  return output;
}

absl::StatusOr<v1::Output> Limits::CheckedPreview(v1::Output output) const {
  constexpr uint64_t kMostPixels = uint64_t{1024} * 1024;
  if (output.projection() == v1::Output::PROJECTION_UNSPECIFIED) {
    output.set_projection(v1::Output::GLOBE);
  }
  if (!output.has_width()) output.set_width(std::min(512U, max_width));
  ASSIGN_OR_RETURN(output, CheckedOutput(output));
  if (uint64_t{output.width()} * output.height() <= kMostPixels) return output;
  return Invalid("output.width is ", output.width(), " and its height ", output.height(),
                 "; a watched frame may have 1024 x 1024 pixels, so export larger pictures");
}

}  // namespace gasworks
