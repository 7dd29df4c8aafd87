#include "server/session/paging.h"

#include <algorithm>

#include "absl/strings/numbers.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {

int SessionPageSize(int asked) {
  constexpr int kDefault = 100;
  constexpr int kLargest = 1000;
  return asked == 0 ? kDefault : std::min(asked, kLargest);
}

absl::StatusOr<Page> ListPage(store::Store& store, const char* kind,
                              const std::optional<std::string>& owner, int size,
                              const std::string& token) {
  if (size < 0) return Invalid("page_size is ", size, "; it must not be negative");
  int64_t first = 0;
  if (!token.empty() && !absl::SimpleAtoi(token, &first))
    return Invalid("page_token is ", Quoted(token), "; it must come from an earlier page");
  Page page;
  ASSIGN_OR_RETURN(page.records, store.List(kind, owner, first, size + 1));
  if (std::ssize(page.records) > size) {
    page.next_token = absl::StrCat(page.records.back().serial);
    page.records.pop_back();
  }
  return page;
}

}  // namespace gasworks
