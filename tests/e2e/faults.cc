// Preloaded into a real server to bring about faults that a test cannot otherwise cause. Each is
// asked for by making a file of its name in the folder $FAULTS:
//
//   out-of-memory  The next cubemap or picture gets no storage, and OpenGL reports it.
//   lost-context   The next read-back leaves its buffer untouched, and OpenGL reports a reset.
//   kms-swrast     EGL lists the software renderer as hardware, until this one is removed.
//   full-disk      No file below that folder can grow, until this one is removed.
//   hang           The next read-back never returns.
//   slow-compile   Linking a program keeps the CPU busy, until this file is removed.
//   no-context     EGL makes no context, until this file is removed.
//   busy-gpu       The renderer passes for a GPU that reaches no fence unless it is waited for.
//   hopper         The renderer has the name of an H100.
//   lost-uploads   Half floats that are sent to a cubemap, as from a checkpoint, never arrive.
//   count-links    Each program that is linked adds a byte to this file.
//   late-openssl   OpenSSL is used after the exit handlers, as by a handshake that is under way.

#include <EGL/egl.h>
#include <GL/glcorearb.h>
#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <string>
#include <thread>
#include <utility>

namespace {

using Function = void (*)();

std::filesystem::path Folder() { return std::getenv("FAULTS"); }
bool Strikes(const char* fault) { return unlink((Folder() / fault).c_str()) == 0; }
bool Lasts(const char* fault) { return access((Folder() / fault).c_str(), F_OK) == 0; }

Function RealAddress(const char* name) {
  return reinterpret_cast<Function (*)(const char*)>(dlsym(RTLD_NEXT, "eglGetProcAddress"))(name);
}

#define REAL(name) reinterpret_cast<decltype(&(name))>(RealAddress("gl" #name))

bool out_of_memory = false;
bool lost = false;

void TextureStorage2D(GLuint texture, GLsizei levels, GLenum format, GLsizei width,
                      GLsizei height) {
  if (Strikes("out-of-memory")) {
    out_of_memory = true;
  } else {
    REAL(TextureStorage2D)(texture, levels, format, width, height);
  }
}

GLenum GetError() {
  return std::exchange(out_of_memory, false) ? GL_OUT_OF_MEMORY : REAL(GetError)();
}

void GetTextureSubImage(GLuint texture, GLint level, GLint x, GLint y, GLint z, GLsizei width,
                        GLsizei height, GLsizei depth, GLenum format, GLenum type, GLsizei size,
                        void* pixels) {
  if (Strikes("hang")) {
    while (true) pause();
  }
  lost = lost || Strikes("lost-context");
  if (lost) return;
  REAL(GetTextureSubImage)
  (texture, level, x, y, z, width, height, depth, format, type, size, pixels);
}

void TextureSubImage3D(GLuint texture, GLint level, GLint x, GLint y, GLint z, GLsizei width,
                       GLsizei height, GLsizei depth, GLenum format, GLenum type,
                       const void* pixels) {
  if (type == GL_HALF_FLOAT && Lasts("lost-uploads")) return;
  REAL(TextureSubImage3D)(texture, level, x, y, z, width, height, depth, format, type, pixels);
}

void LinkProgram(GLuint program) {
  while (Lasts("slow-compile")) std::this_thread::yield();
  REAL(LinkProgram)(program);
  if (Lasts("count-links")) std::ofstream(Folder() / "count-links", std::ios::app) << '.';
}

GLenum ClientWaitSync(GLsync sync, GLbitfield flags, GLuint64 timeout) {
  if (timeout == 0 && Lasts("busy-gpu")) return GL_TIMEOUT_EXPIRED;
  return REAL(ClientWaitSync)(sync, flags, timeout);
}

const GLubyte* GetString(GLenum name) {
  if (name == GL_RENDERER && Lasts("hopper"))
    return reinterpret_cast<const GLubyte*>("NVIDIA H100 80GB HBM3/PCIe/SSE2");
  if (name == GL_RENDERER && Lasts("busy-gpu")) return reinterpret_cast<const GLubyte*>("Busy GPU");
  return REAL(GetString)(name);
}

GLenum GetGraphicsResetStatus() {
  return std::exchange(lost, false) ? GL_UNKNOWN_CONTEXT_RESET : GL_NO_ERROR;
}

const char* QueryDeviceString(void* device, int name) {
  if (Lasts("kms-swrast") || Lasts("busy-gpu")) return "EGL_EXT_device_drm";
  return reinterpret_cast<decltype(&QueryDeviceString)>(RealAddress("eglQueryDeviceStringEXT"))(
      device, name);
}

bool HasNoRoom(int file, off_t end) {
  std::error_code error;
  const std::string path =
      std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(file), error);
  struct stat status {};
  return path.starts_with(Folder().string()) && fstat(file, &status) == 0 && end > status.st_size &&
         Lasts("full-disk");
}

[[gnu::destructor]] void UseOpenSslLate() {
  if (!Lasts("late-openssl")) return;
  const auto random_bytes = reinterpret_cast<int (*)(char*, int)>(dlsym(RTLD_NEXT, "RAND_bytes"));
  if (char byte = 0; random_bytes(&byte, 1) != 1) std::abort();
}

}  // namespace

extern "C" Function eglGetProcAddress(const char* name) {
  const std::map<std::string, Function> ours = {
      {"eglQueryDeviceStringEXT", reinterpret_cast<Function>(QueryDeviceString)},
      {"glTextureStorage2D", reinterpret_cast<Function>(TextureStorage2D)},
      {"glTextureSubImage3D", reinterpret_cast<Function>(TextureSubImage3D)},
      {"glLinkProgram", reinterpret_cast<Function>(LinkProgram)},
      {"glClientWaitSync", reinterpret_cast<Function>(ClientWaitSync)},
      {"glGetString", reinterpret_cast<Function>(GetString)},
      {"glGetError", reinterpret_cast<Function>(GetError)},
      {"glGetTextureSubImage", reinterpret_cast<Function>(GetTextureSubImage)},
      {"glGetGraphicsResetStatus", reinterpret_cast<Function>(GetGraphicsResetStatus)}};
  return ours.contains(name) ? ours.at(name) : RealAddress(name);
}

extern "C" EGLContext eglCreateContext(EGLDisplay display, EGLConfig config, EGLContext shared,
                                       const EGLint* attributes) {
  static const auto kReal =
      reinterpret_cast<decltype(&eglCreateContext)>(dlsym(RTLD_NEXT, "eglCreateContext"));
  return Lasts("no-context") ? EGL_NO_CONTEXT : kReal(display, config, shared, attributes);
}

extern "C" ssize_t pwrite(int file, const void* bytes, size_t size, off_t offset) {
  static const auto kReal = reinterpret_cast<decltype(&pwrite)>(dlsym(RTLD_NEXT, "pwrite"));
  if (!HasNoRoom(file, offset + static_cast<off_t>(size))) return kReal(file, bytes, size, offset);
  errno = ENOSPC;
  return -1;
}

extern "C" ssize_t pwrite64(int file, const void* bytes, size_t size, off_t offset) {
  return pwrite(file, bytes, size, offset);
}
