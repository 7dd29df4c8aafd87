#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gasworks {

struct TableRow {
  int line = 0;
  bool comment = false;  // Kept, because the column titles often stand in one.
  std::vector<std::string> cells;
};

struct Table {
  char separator = ' ';  // A space stands for any run of blanks.
  std::vector<TableRow> rows;
};

// Splits text by whichever of tab, ';', '|', blanks and ',' makes the most rows of numbers.
Table SplitTable(const std::string& text);

// A finite number, with a decimal point or comma, and perhaps a degree sign, N or S after it.
std::optional<double> NumberIn(const std::string& cell);

size_t CountNumbers(const TableRow& row);

}  // namespace gasworks
