#pragma once

#include <utility>

namespace gasworks::gpu {

// The context of this thread. A lost one is replaced, and its names may then mean other objects.
struct ThreadContext {
  int number = 0;
  bool lost_object_used = false;
};
inline thread_local ThreadContext thread_context;

// Owns one OpenGL name. Move-only. Once it holds a name, use and destroy it on the GPU thread.
class GlObject {
 public:
  using Deleter = void (*)(unsigned name);

  GlObject() = default;
  GlObject(unsigned name, Deleter deleter)
      : name_(name), deleter_(deleter), context_(thread_context.number) {}
  GlObject(GlObject&& other) noexcept { *this = std::move(other); }
  GlObject& operator=(GlObject&& other) noexcept {
    std::swap(name_, other.name_);
    std::swap(deleter_, other.deleter_);
    std::swap(context_, other.context_);
    return *this;
  }
  ~GlObject() {
    if (!Empty() && context_ == thread_context.number) deleter_(name_);
  }

  bool Empty() const { return name_ == 0; }

  // 0 if the object went with an earlier context, which is then noted in thread_context.
  unsigned Name() const {
    if (context_ == thread_context.number) return name_;
    thread_context.lost_object_used = true;
    return 0;
  }

 private:
  unsigned name_ = 0;
  Deleter deleter_ = nullptr;
  int context_ = 0;
};

}  // namespace gasworks::gpu
