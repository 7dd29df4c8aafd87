#pragma once

#include <optional>
#include <string>

namespace gasworks::winds {

// A number in a cell, with what was written around it: "23.5° S", "1,250 ± 40 cm/s".
struct Quantity {
  double value = 0;  // Without the sign that `compass` gives.
  // The '.' or ',' that the number shows to be the decimal mark, or 0 if it does not show that.
  char decimal_mark = 0;
  // The mark in a number like "3,570", which could be of either kind. `value` takes it for the
  // decimal mark, and so is a thousandth of the other reading.
  char ambiguous_mark = 0;
  char compass = 0;  // See CompassPoint.
  std::string unit;
};

// Empty unless the whole cell is a finite quantity.
std::optional<Quantity> QuantityIn(const std::string& cell);

// Whether the cell is one of the ways of writing that nothing was measured.
bool IsGap(const std::string& cell);

}  // namespace gasworks::winds
