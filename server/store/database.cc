#include "server/store/database.h"

#include "server/telemetry/log.h"

namespace gasworks::store {
namespace {

constexpr char kAwayMessage[] = "the server cannot reach its database; try again";

}  // namespace

absl::Status Database::Transact(Survives survives, const Work& work) {
  const Clock::time_point start = Clock::now();
  absl::Status status = Use([&](Connection& connection) {
    return connection.Transaction(survives, [&] { return work(connection); });
  });
  if (status.ok()) metrics_.transaction_seconds.Observe(SecondsSince(start));
  return status;
}

absl::StatusOr<std::vector<Row>> Database::Query(const std::string& sql,
                                                 const std::vector<Argument>& arguments) {
  return Read([&](Connection& connection) { return connection.Query(sql, arguments); });
}

absl::Status Database::Report(absl::Status failure) const {
  metrics_.storage_errors.Increment();
  Log(Severity::kError, failure.message());
  return failure;
}

absl::Status Away() { return absl::UnavailableError(kAwayMessage); }

bool IsAway(const absl::Status& status) {
  return absl::IsUnavailable(status) && status.message() == kAwayMessage;
}

}  // namespace gasworks::store
