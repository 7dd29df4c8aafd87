#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/readers/winds/table.h"

namespace gasworks::winds {

// A column that holds numbers in at least a third of the rows of data.
struct Column {
  // Like `column 2 ("u (m/s)")`, or `row 2` if the table was transposed.
  std::string Label(const Table& table) const;

  size_t index = 0;
  std::string title;  // With its unit, if that was given apart.
  std::vector<double> numbers;
};

struct Columns {
  std::vector<Column> numeric;
  // The first row below the titles, in the table's rows.
  size_t body = 0;
  // The cells that the titles account for; 0 if there are no titles.
  size_t titled_width = 0;
  // Of every column, with numbers or without.
  std::vector<std::string> titles;
  // Comments, captions and footnotes, less what they deny, as in "converted from knots".
  std::vector<std::string> notes;
};

// Finds the columns of numbers and their titles: in a row or a comment above them, in several
// rows, or in comments that number them.
Columns FindColumns(const Table& table);

// Whether the numbers are 0, 1, 2... or 1, 2, 3...
bool CountsRows(const std::vector<double>& numbers);

// Whether nine in ten of the numbers are between -90 and 90.
bool CouldBeLatitudes(const std::vector<double>& numbers);

}  // namespace gasworks::winds
