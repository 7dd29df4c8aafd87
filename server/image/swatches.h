#pragma once

#include <string>
#include <vector>

#include "server/image/picture.h"

namespace gasworks {

using Colors = std::vector<Oklab>;

// The colours that a picture offers.
struct Swatches {
  // Swatches::Of gains nothing from a picture with longer sides.
  static constexpr int kLongestSide = 360;

  static Swatches Of(const Picture& picture);

  // The palette's colour at a share of the way from its darkest to its lightest.
  Oklab Ranked(double share) const;

  // Spreads the palette over two or more of a recipe's colours, given from darkest to lightest.
  void AssignTo(const std::vector<std::string*>& colors) const;

  // From the top or the left, if the picture varies mostly along one axis; otherwise empty.
  Colors strip;
  // A picture's eight main colours at most, or all those of a palette file; darkest first.
  Colors palette;
};

Oklab Mean(const Colors& colors);

}  // namespace gasworks
