#include "server/gpu/stage_timer.h"

#include <glad/gl.h>

#include <algorithm>

namespace gasworks::gpu {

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
  open_ = {stage};
  if (!stage.empty()) glGetInteger64v(GL_TIMESTAMP, &open_.sent);
}

void StageTimer::Collect() {
  for (; !closed_.empty(); closed_.pop_front()) {
    const Span& span = closed_.front();
    GLint ready = GL_FALSE;
    glGetQueryObjectiv(span.finished.Name(), GL_QUERY_RESULT_AVAILABLE, &ready);
    if (ready == GL_FALSE) return;
    GLint64 finished = 0;
    glGetQueryObjecti64v(span.finished.Name(), GL_QUERY_RESULT, &finished);
    const int64_t started = std::max(span.sent, last_finished_);
    last_finished_ = std::max(finished, started);
    metrics_.RecordGpuTime(span.stage, 1e-9 * static_cast<double>(last_finished_ - started));
  }
}

}  // namespace gasworks::gpu
