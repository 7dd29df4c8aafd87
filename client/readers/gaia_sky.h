#pragma once

#include <string>
#include <vector>

#include "client/readers/json_tree.h"

// Gaia Sky's descriptor files, with the keys of its versions 3.7 and 3.8.

namespace gasworks {

// Whether text is meant as a descriptor rather than a recipe, going by its keys.
bool IsDescriptor(const std::string& text);

struct TranslatedBody {
  // A recipe, each value with the line of the key that it came from.
  JsonNode recipe;
  // The biome table as the file names it, if it is a picture.
  std::string biome_table;
  // For the user, one line each: the keys that were ignored, and what was put in their place.
  std::vector<std::string> notes;
};

// `object` picks a body by name, and may be empty if only one has anything to generate.
// An error starts with "LINE: ".
absl::StatusOr<TranslatedBody> TranslateDescriptor(const std::string& text,
                                                   const std::string& object);

}  // namespace gasworks
