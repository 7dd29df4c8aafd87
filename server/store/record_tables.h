#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/database.h"
#include "server/store/journal.h"
#include "server/store/record.h"

// Between records and the rows that hold them. The caller sees to locking and transactions.

namespace gasworks::store {

absl::Status Deleted(const std::string& name);

// `condition` is the SQL that follows WHERE.
absl::StatusOr<std::vector<Record>> SelectRecords(Database& database, const char* condition,
                                                  const std::vector<Database::Argument>& arguments);
absl::StatusOr<Record> SelectRecord(Database& database, const std::string& name);
// The serialized recipe that the journal ends with.
absl::StatusOr<std::string> SelectRecipe(Database& database, const std::string& name);
absl::StatusOr<Journal> SelectJournal(Database& database, const std::string& name);
// With no `owner`, everybody's.
absl::StatusOr<Usage> SelectUsage(Database& database, const std::optional<std::string>& owner);

absl::Status InsertRecord(Database& database, const Record& record, const Journal& journal,
                          const std::string& recipe);

}  // namespace gasworks::store
