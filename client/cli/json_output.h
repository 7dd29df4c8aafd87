#pragma once

#include "client/sdk/export.h"

// What --json prints: one line for each result. It is Protobuf's JSON, except that counts are
// numbers rather than strings, and sessions have an "id". Seeds stay strings, as they do not fit a
// double.

namespace gasworks::cli {

void PrintJson(const google::protobuf::Message& message);
// Something new: its id alone, so that a shell can keep it, unless `json` is asked for.
void PrintId(const google::protobuf::Message& made, const std::string& id, bool json);
void PrintJson(const Export& result);
// The same as PrintJson, indented, with a version, and with paths relative to `folder`.
std::string Manifest(const Export& result, const std::filesystem::path& folder);
// Without the pixels.
void PrintJson(const v1::WatchEvent::Frame& frame, const std::string& path);

}  // namespace gasworks::cli
