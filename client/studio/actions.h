#pragma once

#include <google/protobuf/util/json_util.h>

#include <functional>
#include <string>

#include "client/sdk/client.h"
#include "proto/support/status.h"

namespace gasworks::studio {

// What the page may ask of the server. An action is named after its RPC, and takes and gives that
// RPC's messages as JSON. ReadRecipe takes the bytes of a file instead, and ListAnimationFormats
// nothing. A stream of files comes whole.
absl::StatusOr<std::string> Perform(const Client& client, const std::string& action,
                                    const std::string& body, const CallOptions& options);

template <typename Request>
absl::StatusOr<Request> FromJson(const std::string& json) {
  Request request;
  const auto status = google::protobuf::util::JsonStringToMessage(json, &request);
  if (!status.ok()) return Invalid(status.message().as_string());
  return request;
}

}  // namespace gasworks::studio
