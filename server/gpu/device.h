#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace gasworks::gpu {

struct Egl;

struct DeviceInfo {
  std::string renderer;
  std::string gl_version;
  bool software = false;
};

// An OpenGL 4.5 core context with no window, current on the thread that opened it. Destroy it
// there.
class Device {
 public:
  // `choice` is "auto" (a GPU if there is one), "gpu", "software", or an index into EGL's list.
  static absl::StatusOr<std::unique_ptr<Device>> Open(const std::string& choice);

  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  // Another context, with the same textures and programs, current on the calling thread. Null if
  // the driver gives none. Destroy it before this one. Thread-safe.
  std::unique_ptr<Device> Share() const;

  const DeviceInfo& Info() const { return info_; }

 private:
  explicit Device(const Egl& egl) : egl_(egl) {}
  static absl::StatusOr<std::unique_ptr<Device>> OpenFirst(const Egl& egl,
                                                           std::vector<void*> egl_devices,
                                                           bool software);
  absl::Status Connect(void* egl_device);
  bool MakeContext(void* shared);

  const Egl& egl_;
  void* display_ = nullptr;
  void* context_ = nullptr;
  DeviceInfo info_;
};

}  // namespace gasworks::gpu
