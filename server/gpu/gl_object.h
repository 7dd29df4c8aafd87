#pragma once

#include <utility>

namespace gasworks::gpu {

// Owns one OpenGL name. Move-only. Once it holds a name, destroy it on the GPU thread.
class GlObject {
 public:
  using Deleter = void (*)(unsigned name);

  GlObject() = default;
  GlObject(unsigned name, Deleter deleter) : name_(name), deleter_(deleter) {}
  GlObject(GlObject&& other) noexcept { *this = std::move(other); }
  GlObject& operator=(GlObject&& other) noexcept {
    std::swap(name_, other.name_);
    std::swap(deleter_, other.deleter_);
    return *this;
  }
  ~GlObject() {
    if (name_ != 0) deleter_(name_);
  }

  unsigned Name() const { return name_; }

 private:
  unsigned name_ = 0;
  Deleter deleter_ = nullptr;
};

}  // namespace gasworks::gpu
