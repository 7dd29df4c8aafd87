#pragma once

#include "client/sdk/export.h"

// What --json prints: one line for each result. See ResultJson.

namespace gasworks::cli {

void PrintJson(const google::protobuf::Message& message);
// Something new: its id alone, so that a shell can keep it, unless `json` is asked for.
void PrintId(const google::protobuf::Message& made, const std::string& id, bool json);
void PrintJson(const Export& result);
// Without the pixels.
void PrintJson(const v1::WatchEvent::Frame& frame, const std::string& path);

}  // namespace gasworks::cli
