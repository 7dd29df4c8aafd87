#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/store.h"

namespace gasworks {

struct Page {
  std::vector<store::Record> records;
  std::string next_token;  // Empty on the last page.
};

// A request's page_size, with 0 as the default and within the limit.
int SessionPageSize(int asked);

// An owner's records of one kind, or with no `owner` everybody's. `token` is a request's
// page_token.
absl::StatusOr<Page> ListPage(store::Store& store, const char* kind,
                              const std::optional<std::string>& owner, int size,
                              const std::string& token);

}  // namespace gasworks
