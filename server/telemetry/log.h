#pragma once

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"

namespace gasworks {

enum class Severity { kDebug, kInfo, kWarning, kError };

// Names and values. Empty values are left out.
using LogFields = std::vector<std::pair<const char*, std::string>>;

// Writes one line to stderr, whatever the message holds. Thread-safe.
void Log(Severity severity, absl::string_view message, const LogFields& fields = {});

// Call before any thread logs. Hides messages below `level`, which is one of LogLevels().
void SetUpLog(const std::string& level, bool json);
std::vector<std::string> LogLevels();

}  // namespace gasworks
