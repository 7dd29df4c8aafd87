#include "server/gpu/fence.h"

#include <glad/gl.h>

#include "server/gpu/gl_object.h"

namespace gasworks::gpu {

void Fence::Delete::operator()(void* sync) const {
  if (context == thread_context.number) glDeleteSync(static_cast<GLsync>(sync));
}

Fence Fence::Insert() {
  Fence fence;
  fence.sync_ = {glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), {thread_context.number}};
  return fence;
}

bool Fence::PassedWithin(unsigned nanoseconds) const {
  if (sync_ == nullptr || sync_.get_deleter().context != thread_context.number) return true;
  return glClientWaitSync(static_cast<GLsync>(sync_.get()), GL_SYNC_FLUSH_COMMANDS_BIT,
                          nanoseconds) != GL_TIMEOUT_EXPIRED;
}

bool Fence::Passed() const { return PassedWithin(0); }

// A reset passes every fence, and a hang is for the watchdog.
void Fence::Wait() const {
  constexpr unsigned kSecond = 1'000'000'000;
  while (!PassedWithin(kSecond)) {
  }
}

}  // namespace gasworks::gpu
