#pragma once

#include <stop_token>

#include "absl/time/time.h"

namespace gasworks {

// Returns early, with false, if `stop` comes.
bool SleepFor(absl::Duration duration, const std::stop_token& stop);

// A stop that comes with the first of two others.
class EitherStop {
 public:
  EitherStop(const std::stop_token& first, const std::stop_token& second)
      : on_first_(first, Forward{source_}), on_second_(second, Forward{source_}) {}

  std::stop_token Token() const { return source_.get_token(); }

 private:
  struct Forward {
    void operator()() const { source.request_stop(); }
    std::stop_source& source;
  };

  std::stop_source source_;
  const std::stop_callback<Forward> on_first_;
  const std::stop_callback<Forward> on_second_;
};

}  // namespace gasworks
