#pragma once

#include <string>

namespace gasworks {

// Rewrites libGDX's dialect of JSON, in which Gaia Sky's files are written, as ParseJson reads it:
// bare words and numbers like .71 are quoted, and commas left out at line ends are put in. Every
// line stays where it was.
std::string TightenJson(const std::string& loose);

}  // namespace gasworks
