#pragma once

#include <string>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"

namespace gasworks {

// Who may call, from a file with a `name token` pair on each line, and `operator` after those of
// operators. No error ever quotes from that
// file. Thread-safe.
class Tokens {
 public:
  struct Entry {
    std::string name;
    std::string digest;  // Of the token, so that every comparison takes the same time.
    bool is_operator = false;
  };

  // An error starts with "LINE: ".
  static absl::StatusOr<std::vector<Entry>> Parse(const std::string& text);

  // With no path, anybody may call, and has no name.
  explicit Tokens(std::string path) : path_(std::move(path)) {}

  // If the file is bad, says why and changes nothing.
  absl::Status Reload();

  // The name that goes with an "authorization" header, or UNAUTHENTICATED. The time it takes tells
  // nothing about the tokens.
  absl::StatusOr<std::string> Identify(absl::string_view authorization) const;

  // PERMISSION_DENIED unless the token is an operator's.
  absl::Status CheckOperator(absl::string_view authorization) const;

  // Whether the file has a token for this name.
  bool HasName(const std::string& name) const;

 private:
  absl::StatusOr<Entry> EntryOf(absl::string_view authorization) const;

  const std::string path_;
  mutable absl::Mutex mutex_;
  std::vector<Entry> entries_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace gasworks
