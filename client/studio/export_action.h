#pragma once

#include <stop_token>
#include <string>

#include "client/sdk/client.h"
#include "client/studio/exchange.h"

namespace gasworks::studio {

// Makes one file of a session: a picture, a model, an animation, or a zip if there are several.
//
// The order is JSON with the `name` and `output` of an ExportSessionRequest, the planet's `title`,
// and a `kind`: "package", "animation" with its `extension` and `frames_per_second`, or any other
// for the output as it is. The answer is lines of JSON: {"progress": ...} as it goes, and then an
// error, or {"extension": "zip", "size": N, "warnings": [...]} followed by N bytes.
// Cancels the export if the browser leaves.
void SendExport(const Client& client, const std::string& order, std::stop_source stop,
                const Exchange& exchange);

}  // namespace gasworks::studio
