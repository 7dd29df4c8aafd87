#pragma once

#include <memory>

namespace gasworks::gpu {

// A point in the work that has been sent to the device. Move-only. GPU thread only.
class Fence {
 public:
  // After all that has been sent so far.
  static Fence Insert();

  // Whether the device has got there. An empty fence, or one of a lost context, has been passed.
  bool Passed() const;
  void Wait() const;

 private:
  struct Delete {
    void operator()(void* sync) const;
    int context;
  };

  bool PassedWithin(unsigned nanoseconds) const;

  std::unique_ptr<void, Delete> sync_{nullptr, {}};
};

}  // namespace gasworks::gpu
