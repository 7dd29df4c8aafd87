#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "client/readers/winds/columns.h"

namespace gasworks::winds {

struct ChosenColumns {
  Column latitude;
  Column speed;
};

// Picks from two or more columns by their titles, or else by how their numbers behave, and refuses
// if two would do equally. `wanted`, unless empty, is the user's choice: "LATITUDE,SPEED", each a
// title or a number from 1.
absl::StatusOr<ChosenColumns> ChooseColumns(const Table& table, const Columns& found,
                                            const std::string& wanted);

}  // namespace gasworks::winds
