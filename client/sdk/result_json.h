#pragma once

#include <filesystem>
#include <string>

#include "client/sdk/export.h"

// Results as one line of JSON. It is Protobuf's JSON, except that counts are numbers rather than
// strings, and sessions have an "id". Seeds stay strings, as they do not fit a double.

namespace gasworks {

std::string ResultJson(const google::protobuf::Message& message);
// Leaves out the files that have no path.
std::string ResultJson(const Export& result);
// Without the pixels.
std::string ResultJson(const v1::WatchEvent::Frame& frame, const std::string& path);

// The same as ResultJson, indented, with a version, and with paths relative to `folder` unless that
// is empty.
std::string Manifest(const Export& result, const std::filesystem::path& folder);

}  // namespace gasworks
