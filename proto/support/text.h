#pragma once

#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace gasworks {

// A user's text in quotes, fit for a one-line message: control characters and broken UTF-8 are
// escaped, and long text is cut short.
std::string Quoted(absl::string_view text);

// The text with everything that would break a line or drive a terminal escaped.
std::string OneLine(absl::string_view text);

// Lower case without '_' and '-', so that "westColor", "west_color" and "WEST-COLOR" are equal.
std::string Folded(absl::string_view name);

// The way out of an unknown name: `did you mean "x"?` if one is close, else the choices.
std::string Suggestion(absl::string_view unknown, const std::vector<std::string>& known);

bool IsUtf8(absl::string_view text);

// Whether "host:port" or "unix:path" can be reached only from this machine.
bool IsLocalAddress(absl::string_view address);

}  // namespace gasworks
