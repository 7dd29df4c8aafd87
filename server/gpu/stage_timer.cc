#include "server/gpu/stage_timer.h"

#include <glad/gl.h>

#include <algorithm>
#include <chrono>
#include <utility>

namespace gasworks::gpu {
namespace {

int64_t CpuNanoseconds() {
  return std::chrono::nanoseconds(Clock::now().time_since_epoch()).count();
}

}  // namespace

// One timestamp ends a span, as llvmpipe cannot time the gap between two queries in one pass.
void StageTimer::Enter(const std::string& stage) {
  if (stage == open_.stage) return;
  if (!open_.stage.empty()) {
    GLuint query = 0;
    glCreateQueries(GL_TIMESTAMP, 1, &query);
    glQueryCounter(query, GL_TIMESTAMP);
    open_.finished = {query, [](GLuint name) { glDeleteQueries(1, &name); }};
    closed_.push_back(std::move(open_));
  }
  open_ = {stage, CpuNanoseconds()};
}

void StageTimer::Collect() {
  for (; !closed_.empty(); closed_.pop_front()) {
    const Span& span = closed_.front();
    GLint ready = GL_FALSE;
    glGetQueryObjectiv(span.finished.Name(), GL_QUERY_RESULT_AVAILABLE, &ready);
    if (ready == GL_FALSE) return;
    GLint64 finished = 0;
    glGetQueryObjecti64v(span.finished.Name(), GL_QUERY_RESULT, &finished);
    // Asking the device for its time would wait for it. But a span is collected only after it has
    // finished, so the least gap between the two is the lead, give or take the clocks' drift.
    constexpr int64_t kNanosecondsToDriftByOne = 10'000;
    const int64_t now = CpuNanoseconds();
    const int64_t drift = (now - std::exchange(lead_time_, now)) / kNanosecondsToDriftByOne;
    lead_ = std::min(now - finished, lead_.value_or(now - finished) + drift);
    const int64_t started = std::max(span.sent - *lead_, last_finished_);
    last_finished_ = std::max(finished, started);
    metrics_.RecordGpuTime(span.stage, 1e-9 * static_cast<double>(last_finished_ - started));
  }
}

}  // namespace gasworks::gpu
