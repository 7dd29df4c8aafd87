#pragma once

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <string>

#include "proto/support/status.h"
#include "proto/support/text.h"

// Sends a file as the `data` of a stream's messages.

namespace gasworks {

using InputFile = std::unique_ptr<FILE, int (*)(FILE*)>;

inline absl::Status Unreadable(const std::string& path) {
  const int error = errno;
  return Invalid("cannot read ", Quoted(path), ": ", std::strerror(error));
}

inline absl::StatusOr<InputFile> OpenInput(const std::string& path) {
  InputFile file(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (!file) return Unreadable(path);
  return file;
}

// False if the server has stopped reading; the call's status then says why.
template <typename Request, typename Writer>
absl::StatusOr<bool> WriteInParts(const InputFile& file, const std::string& path, Request& request,
                                  Writer& writer) {
  constexpr size_t kPartBytes = 1 << 19;
  std::string& data = *request.mutable_data();
  do {
    data.resize(kPartBytes);
    data.resize(std::fread(data.data(), 1, data.size(), file.get()));
    if (std::ferror(file.get())) return Unreadable(path);
    if (!writer.Write(request)) return false;
  } while (data.size() == kPartBytes);
  return true;
}

}  // namespace gasworks
