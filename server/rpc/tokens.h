#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace gasworks {

// Who may call, from a file with a `name token` pair on each line. No error ever quotes from that
// file. Thread-safe.
class Tokens {
 public:
  struct Entry {
    std::string name;
    std::string digest;  // So that all comparisons have one length.
  };

  // An error starts with "LINE: ".
  static absl::StatusOr<std::vector<Entry>> Parse(const std::string& text);

  // With no path, anybody may call, and has no name.
  explicit Tokens(std::string path) : path_(std::move(path)) {}

  // Keeps the tokens that it has if the file is bad.
  absl::Status Reload();

  // The name that goes with an "authorization" header, or UNAUTHENTICATED. The time it takes tells
  // nothing about the tokens.
  absl::StatusOr<std::string> Identify(absl::string_view authorization) const;

 private:
  const std::string path_;
  mutable std::mutex mutex_;
  std::vector<Entry> entries_;
};

}  // namespace gasworks
