#pragma once

#include <filesystem>
#include <functional>
#include <stop_token>
#include <string>

#include "client/sdk/client.h"
#include "client/studio/exchange.h"

namespace gasworks::studio {

// The manifest of an export whose files are in a folder.
using ManifestWriter = std::function<std::string(const Export&, const std::filesystem::path&)>;

// Answers an ExportSessionRequest with lines of JSON: {"progress": ...} as it goes, then for each
// file {"file": NAME, "size": N, "warning": TEXT} followed by its N bytes, and last {} or an error.
// Cancels the export if the browser leaves.
void SendExport(const Client& client, const std::string& request, const ManifestWriter& manifest,
                std::stop_source stop, const Exchange& exchange);

}  // namespace gasworks::studio
