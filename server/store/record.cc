#include "server/store/record.h"

#include "proto/support/retry_delay.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::store {
namespace {

constexpr char kMovedMessage[] = "the session has moved to another replica; try again";

}  // namespace

absl::Status Deleted(const std::string& name) {
  return absl::NotFoundError(name + " has been deleted");
}

absl::Status Moved() {
  return WithRetryDelay(absl::UnavailableError(kMovedMessage), std::chrono::milliseconds(100));
}

bool IsMoved(const absl::Status& status) {
  return absl::IsUnavailable(status) && status.message() == kMovedMessage;
}

absl::Status RequestIdReused(const std::string& request_id) {
  return Invalid("request_id ", Quoted(request_id),
                 " was used for something else; a different request needs a new id");
}

}  // namespace gasworks::store
