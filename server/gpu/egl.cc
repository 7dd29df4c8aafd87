#include "server/gpu/egl.h"

#include <dlfcn.h>

#include "absl/strings/str_cat.h"

namespace gasworks::gpu {
namespace {

absl::Status NoEgl() {
  const char* cause = dlerror();
  return absl::FailedPreconditionError(
      absl::StrCat("cannot load EGL (", cause == nullptr ? "it is older than 1.5" : cause,
                   "); install libegl1 (on Fedora, libglvnd-egl) and ", kEglDrivers));
}

absl::StatusOr<const Egl*> LoadOnce() {
  if (dlopen("libEGL.so.1", RTLD_NOW | RTLD_GLOBAL) == nullptr) return NoEgl();
  static Egl egl;
  // From the whole process and not the one library, so that preloaded tools see the calls.
  const auto find = []<typename Function>(const char* name, Function& function) {
    function = reinterpret_cast<Function>(dlsym(RTLD_DEFAULT, name));
    return function != nullptr;
  };
  const bool whole =
      find("eglBindAPI", egl.bind_api) && find("eglCreateContext", egl.create_context) &&
      find("eglDestroyContext", egl.destroy_context) && find("eglGetError", egl.get_error) &&
      find("eglGetPlatformDisplay", egl.get_platform_display) &&
      find("eglGetProcAddress", egl.get_proc_address) && find("eglInitialize", egl.initialize) &&
      find("eglMakeCurrent", egl.make_current) && find("eglReleaseThread", egl.release_thread);
  if (!whole) return NoEgl();
  egl.query_devices =
      reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(egl.get_proc_address("eglQueryDevicesEXT"));
  egl.query_device_string = reinterpret_cast<PFNEGLQUERYDEVICESTRINGEXTPROC>(
      egl.get_proc_address("eglQueryDeviceStringEXT"));
  return &egl;
}

}  // namespace

absl::StatusOr<const Egl*> Egl::Load() {
  static const auto* const kLoaded = new absl::StatusOr<const Egl*>(LoadOnce());
  return *kLoaded;
}

}  // namespace gasworks::gpu
