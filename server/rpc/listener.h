#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace gasworks {

// The listening sockets for one --listen address. They do not block. Destruction closes them.
class Listener {
 public:
  // `address` is "host:port" or "unix:path". Port 0 takes a free one.
  static absl::StatusOr<std::unique_ptr<Listener>> Open(const std::string& address);

  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener();

  // One for each address that the host's name has.
  const std::vector<int>& Sockets() const { return sockets_; }
  // With the port that was really taken.
  const std::string& Address() const { return address_; }

 private:
  explicit Listener(std::string address) : address_(std::move(address)) {}

  absl::Status OpenUnix(const std::string& path);
  absl::Status OpenTcp();
  // Returns 0 or an errno.
  int AddSocket(const void* name, size_t size);
  absl::Status Failure(absl::string_view cause) const;

  std::string address_;
  std::string unix_path_;
  std::vector<int> sockets_;
};

}  // namespace gasworks
