#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "client/readers/winds/quantity.h"

namespace gasworks::winds {

struct Cell {
  explicit Cell(std::string words) : text(std::move(words)), quantity(QuantityIn(text)) {}

  std::string text;
  std::optional<Quantity> quantity;
};

struct Row {
  // An empty cell past the end of the row.
  const Cell& operator[](size_t column) const;
  // 0 for a comment.
  size_t CountNumbers() const;

  int line = 0;
  bool comment = false;
  std::string text;  // The whole row, without a comment's mark.
  std::vector<Cell> cells;
};

struct Table {
  std::string sheet;        // Its name in a workbook.
  char separator = 0;       // A space stands for any run of blanks; a workbook has none.
  bool transposed = false;  // If so, a row's `line` is its column in the file.
  std::vector<Row> rows;
};

// Splits at a separator that is outside double quotes, and trims the parts.
std::vector<std::string> SplitLine(absl::string_view line, char separator);

// Splits text by whichever of tab, ';', '|', '&', blanks and ',' makes the most rows of numbers.
Table SplitTable(const std::string& text);

// Whether each quantity of the table runs along a row, and not down a column.
bool HasDataInRows(const Table& table);

// Turns the rows of numbers into columns. Other rows become comments.
Table Transposed(const Table& table);

// Whether at least nine steps in ten rise, or as many fall.
bool RunsOneWay(const std::vector<double>& numbers);

}  // namespace gasworks::winds
