#include "server/gpu/device.h"

#include <algorithm>
#include <array>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/gpu/egl.h"

namespace gasworks::gpu {
namespace {

std::vector<EGLDeviceEXT> AllDevices(const Egl& egl) {
  EGLint count = 0;
  if (egl.query_devices == nullptr || !egl.query_devices(0, nullptr, &count) || count == 0)
    return {};
  std::vector<EGLDeviceEXT> devices(count);
  egl.query_devices(count, devices.data(), &count);
  devices.resize(count);
  return devices;
}

bool AdvertisesSoftware(const Egl& egl, EGLDeviceEXT device) {
  const char* extensions = egl.query_device_string(device, EGL_EXTENSIONS);
  return extensions != nullptr && absl::StrContains(extensions, "EGL_MESA_device_software");
}

// Mesa also puts these behind display-only DRM devices (kms_swrast), and under Zink or VirGL. EGL
// then lists them as hardware.
bool IsSoftwareRenderer(const std::string& renderer) {
  const std::string name = absl::AsciiStrToLower(renderer);
  return std::ranges::any_of(std::array{"llvmpipe", "softpipe", "swiftshader", "software"},
                             [&](const char* word) { return absl::StrContains(name, word); });
}

absl::Status NoGpu() {
  return absl::FailedPreconditionError(
      "no EGL device is a GPU; check the driver (NVIDIA's needs its OpenGL part, which Ubuntu "
      "calls "
      "libnvidia-gl-VERSION, and in a container both the \"graphics\" and \"compute\" "
      "capabilities), or to draw on the CPU use --device auto (GASWORKS_DEVICE=auto)");
}

absl::Status EglFailure(const Egl& egl, const char* action) {
  return absl::FailedPreconditionError(
      absl::StrFormat("the EGL device cannot %s (EGL error 0x%x); check its driver, or try another "
                      "--device",
                      action, egl.get_error()));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Device>> Device::Open(const std::string& choice) {
  size_t index = 0;
  const bool by_index = absl::SimpleAtoi(choice, &index);
  if (!by_index && choice != "auto" && choice != "gpu" && choice != "software") {
    return Invalid("--device is ", Quoted(choice), "; it must be auto, gpu, software or a number");
  }
  ASSIGN_OR_RETURN(const Egl* egl, Egl::Load());
  const std::vector<EGLDeviceEXT> devices = AllDevices(*egl);
  if (devices.empty()) {
    return absl::FailedPreconditionError(
        absl::StrCat("no EGL device found; install ", kEglDrivers));
  }
  if (by_index && index >= devices.size()) {
    return absl::FailedPreconditionError(
        absl::StrCat("no EGL device ", index, "; the last is ", devices.size() - 1));
  }
  if (by_index) {
    std::unique_ptr<Device> device(new Device(*egl));
    RETURN_IF_ERROR(device->Connect(devices[index]));
    return device;
  }
  absl::StatusOr<std::unique_ptr<Device>> device = OpenFirst(*egl, devices, choice == "software");
  if (device.ok() || choice != "auto") return device;
  absl::StatusOr<std::unique_ptr<Device>> fallback = OpenFirst(*egl, devices, /*software=*/true);
  return fallback.ok() || device.status() == NoGpu() ? std::move(fallback) : std::move(device);
}

// Only a context shows for certain which kind a device is.
absl::StatusOr<std::unique_ptr<Device>> Device::OpenFirst(const Egl& egl,
                                                          std::vector<void*> egl_devices,
                                                          bool software) {
  std::stable_partition(egl_devices.begin(), egl_devices.end(),
                        [&](EGLDeviceEXT one) { return AdvertisesSoftware(egl, one); });
  absl::Status failure;
  for (EGLDeviceEXT candidate : egl_devices) {
    const bool advertised = AdvertisesSoftware(egl, candidate);
    if (advertised && !software) continue;
    std::unique_ptr<Device> device(new Device(egl));
    const absl::Status status = device->Connect(candidate);
    if (status.ok() && device->info_.software == software) return device;
    if (advertised == software) failure.Update(status);
  }
  if (!failure.ok()) return failure;
  return software ? absl::FailedPreconditionError(
                        "no EGL device is a software renderer; install libegl-mesa0")
                  : NoGpu();
}

bool Device::MakeContext(void* shared) {
  // Without the reset strategy a lost context goes unreported, and read-backs return stale pixels.
  constexpr std::array<EGLint, 9> kAttributes = {EGL_CONTEXT_MAJOR_VERSION,
                                                 4,
                                                 EGL_CONTEXT_MINOR_VERSION,
                                                 5,
                                                 EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                                 EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                                 EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY,
                                                 EGL_LOSE_CONTEXT_ON_RESET,
                                                 EGL_NONE};
  context_ = egl_.create_context(display_, EGL_NO_CONFIG_KHR, shared, kAttributes.data());
  return context_ != EGL_NO_CONTEXT &&
         egl_.make_current(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, context_);
}

std::unique_ptr<Device> Device::Share() const {
  std::unique_ptr<Device> other(new Device(egl_));
  other->display_ = display_;
  other->info_ = info_;
  return egl_.bind_api(EGL_OPENGL_API) && other->MakeContext(context_) ? std::move(other) : nullptr;
}

absl::Status Device::Connect(void* egl_device) {
  display_ = egl_.get_platform_display(EGL_PLATFORM_DEVICE_EXT, egl_device, nullptr);
  if (!egl_.initialize(display_, nullptr, nullptr)) return EglFailure(egl_, "be initialised");
  if (!egl_.bind_api(EGL_OPENGL_API)) return EglFailure(egl_, "run OpenGL");
  if (!MakeContext(EGL_NO_CONTEXT) || gladLoadGL(egl_.get_proc_address) == 0)
    return EglFailure(egl_, "make an OpenGL 4.5 context");
  if (GLAD_GL_ARB_shader_viewport_layer_array == 0) {
    return absl::FailedPreconditionError(
        "the EGL device lacks ARB_shader_viewport_layer_array; update its driver, or try another "
        "--device");
  }
  info_ = {.renderer = reinterpret_cast<const char*>(glGetString(GL_RENDERER)),
           .gl_version = reinterpret_cast<const char*>(glGetString(GL_VERSION))};
  info_.software = AdvertisesSoftware(egl_, egl_device) || IsSoftwareRenderer(info_.renderer);
  return absl::OkStatus();
}

Device::~Device() {
  if (context_ != EGL_NO_CONTEXT) {
    egl_.make_current(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    egl_.destroy_context(display_, context_);
  }
  // The display stays initialised: EGL shares it between all contexts of the process.
  egl_.release_thread();
}

}  // namespace gasworks::gpu
