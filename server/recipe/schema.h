#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "gasworks/v1/options.pb.h"
#include "proto/reflection/field_path.h"

// Everything that follows from the (param) options in the .proto files.

namespace gasworks {

const v1::Param& ParamOf(const Field& field);

// Fails if the message holds, at any depth, a field from a newer schema.
absl::Status CheckKnownFields(const Message& message, absl::string_view parent = "");

// Fills in defaults, writes colours as "#rrggbb" and checks every value. An error starts with the
// path of the field at fault, below `parent`.
absl::Status Complete(Message& message, absl::string_view parent = "");

// Copies what is set in `top` onto `base`. A list replaces the one below it.
void Overlay(const Message& top, Message& base);

// `edited` is `from` with some edits. Makes it `onto` with the same edits.
void Rebase(const Message& from, const Message& onto, Message& edited);

// Fails if the two differ in a field that is fixed for the life of a session.
absl::Status CheckFixedFieldsEqual(const Message& before, const Message& after,
                                   absl::string_view parent = "");

struct ParameterInfo {
  std::string path;
  std::string type;
  const Field* field;
};

// The field at `path` and all below it, or every field if `path` is empty.
absl::StatusOr<std::vector<ParameterInfo>> Describe(const MessageType& root,
                                                    absl::string_view path);

}  // namespace gasworks
