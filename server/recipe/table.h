#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

#include "absl/strings/str_join.h"

// Helpers for the tables of models, formats, compressions, maps and engines.

namespace gasworks {

// Every value of an enum has a row, so a missing one is a bug and not a status.
template <typename Row, typename Key>
const Row& RowOf(const std::vector<Row>& table, Key Row::*member, Key key) {
  const auto row = std::ranges::find(table, key, member);
  if (row == table.end()) throw std::logic_error("no table row for value " + std::to_string(key));
  return *row;
}

// "a, b or c", for the way out of an error.
template <typename Value>
std::string Alternatives(const std::vector<Value>& values) {
  if (values.size() < 2) return absl::StrJoin(values, "");
  return absl::StrCat(absl::StrJoin(values.begin(), values.end() - 1, ", "), " or ", values.back());
}

}  // namespace gasworks
