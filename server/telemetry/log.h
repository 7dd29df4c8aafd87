#pragma once

#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace gasworks {

enum class Severity { kDebug, kInfo, kWarning, kError };

// Writes one line to stderr, whatever the message holds. Thread-safe.
void Log(Severity severity, absl::string_view message);

// Hides messages below `level`, which is one of LogLevels().
void SetLogLevel(const std::string& level);
std::vector<std::string> LogLevels();

}  // namespace gasworks
