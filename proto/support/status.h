#pragma once

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"

// Early returns for absl::Status, which Abseil itself does not ship.

#define RETURN_IF_ERROR(expression)                                           \
  do {                                                                        \
    if (absl::Status gasworks_status = (expression); !gasworks_status.ok()) { \
      return gasworks_status;                                                 \
    }                                                                         \
  } while (false)

#define GASWORKS_PASTE(a, b) a##b
#define GASWORKS_UNIQUE(line) GASWORKS_PASTE(status_or_, line)
#define ASSIGN_OR_RETURN(declaration, expression)                                 \
  auto GASWORKS_UNIQUE(__LINE__) = (expression);                                  \
  if (!GASWORKS_UNIQUE(__LINE__).ok()) return GASWORKS_UNIQUE(__LINE__).status(); \
  declaration = *std::move(GASWORKS_UNIQUE(__LINE__))  // NOLINT(bugprone-macro-parentheses)

namespace gasworks {

// INVALID_ARGUMENT with the parts joined as its message.
template <typename... Parts>
absl::Status Invalid(const Parts&... parts) {
  return absl::InvalidArgumentError(absl::StrCat(parts...));
}

// The same failure, with the parts put before its message.
template <typename... Parts>
absl::Status Prefixed(const absl::Status& status, const Parts&... parts) {
  return status.ok() ? status
                     : absl::Status(status.code(), absl::StrCat(parts..., status.message()));
}

}  // namespace gasworks
