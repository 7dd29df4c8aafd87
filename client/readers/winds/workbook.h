#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/readers/winds/table.h"

namespace gasworks::winds {

// Whether the file starts like a spreadsheet program's own format.
bool IsWorkbook(const std::string& bytes);

// The visible sheets of an .xlsx or .ods file, with the last computed value of each formula.
// Refuses one that unpacks to over 64 MiB, or has over a million cells.
absl::StatusOr<std::vector<Table>> ReadWorkbook(const std::string& bytes);

}  // namespace gasworks::winds
