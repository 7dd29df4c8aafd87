#pragma once

#include <map>
#include <ostream>
#include <string>

#include "absl/status/status.h"
#include "server/render/backend.h"

namespace gasworks {

// The references/ folder as it was at build time. Each is a panorama or a square globe of the
// preset revision that names it, drawn by tests/draw_references.sh.
std::map<std::string, std::string> EmbeddedReferences();

// Draws each reference twice, and writes a report as it goes. Fails, naming them, if some cannot be
// drawn, differ from their reference, or differ between the two drawings.
absl::Status RunSelfTest(const Backend& backend, std::ostream& report);

}  // namespace gasworks
