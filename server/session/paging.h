#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/store.h"

namespace gasworks {

struct Page {
  std::vector<store::Record> records;
  std::string next_token;  // Empty on the last page.
};

// An owner's records of one kind. `size` and `token` are a request's page_size and page_token.
absl::StatusOr<Page> ListPage(store::Store& store, const char* kind, const std::string& owner,
                              int size, const std::string& token);

}  // namespace gasworks
