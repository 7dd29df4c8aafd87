#pragma once

#include <map>
#include <string>

#include "absl/status/status.h"

namespace gasworks {

// Every parser that was written here, by the name of its folder in corpus/. Each says whether it
// took its input, and aborts if a promise about its result is broken.
using Parser = absl::Status (*)(const std::string& bytes);
const std::map<std::string, Parser>& AllParsers();

}  // namespace gasworks
