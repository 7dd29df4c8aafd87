#pragma once

#define EGL_NO_X11
#include <glad/gl.h>
// glad must come first: it stands in for the Khronos platform header.
#include <EGL/egl.h>
#include <EGL/eglext.h>

#include "absl/status/statusor.h"

namespace gasworks::gpu {

// For messages that say what to install.
inline constexpr char kEglDrivers[] =
    "a driver: for an NVIDIA GPU, libnvidia-gl-VERSION on Ubuntu or libegl-nvidia0 on Debian; to "
    "draw in software, libegl-mesa0 and libgl1-mesa-dri";

// The host's libEGL. It is loaded and not linked, so that a server starts on a machine without it,
// and can say what to install.
struct Egl {
  // Loads it the first time. Valid for ever. Thread-safe.
  static absl::StatusOr<const Egl*> Load();

  PFNEGLBINDAPIPROC bind_api;
  PFNEGLCREATECONTEXTPROC create_context;
  PFNEGLDESTROYCONTEXTPROC destroy_context;
  PFNEGLGETERRORPROC get_error;
  PFNEGLGETPLATFORMDISPLAYPROC get_platform_display;
  PFNEGLGETPROCADDRESSPROC get_proc_address;
  PFNEGLINITIALIZEPROC initialize;
  PFNEGLMAKECURRENTPROC make_current;
  PFNEGLRELEASETHREADPROC release_thread;
  // Null if no driver is installed.
  PFNEGLQUERYDEVICESEXTPROC query_devices;
  PFNEGLQUERYDEVICESTRINGEXTPROC query_device_string;
};

}  // namespace gasworks::gpu
