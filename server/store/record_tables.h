#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/database.h"
#include "server/store/journal.h"
#include "server/store/record.h"

// Between records and the rows that hold them. The caller sees to transactions.

namespace gasworks::store {

// `condition` is the SQL that follows WHERE.
absl::StatusOr<std::vector<Record>> SelectRecords(Connection& connection,
                                                  absl::string_view condition,
                                                  const std::vector<Argument>& arguments);
absl::StatusOr<Record> SelectRecord(Connection& connection, const std::string& name);
// With the serialized recipe that its journal ends with, as of one moment.
absl::StatusOr<std::pair<Record, std::string>> SelectRecordAndRecipe(Connection& connection,
                                                                     const std::string& name);
absl::StatusOr<Journal> SelectJournal(Connection& connection, const std::string& name);
// With no `owner`, everybody's.
absl::StatusOr<Usage> SelectUsage(Connection& connection, const std::optional<std::string>& owner);

// At epoch 0, and held by nobody.
absl::Status InsertRecord(Connection& connection, const Record& record, const Journal& journal,
                          const std::string& recipe);

// Fails with Moved() or Deleted() unless the record is still at the hold's epoch.
absl::Status CheckHold(Connection& connection, const Hold& hold);
// The same, and keeps it there until the transaction ends. This is the first lock that any takes.
absl::Status LockHold(Connection& connection, const Hold& hold);

}  // namespace gasworks::store
