#pragma once

#include <google/protobuf/message.h>

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

// Reading and writing messages by paths such as "gas_giant.storms[0].radius".

namespace gasworks {

using Field = google::protobuf::FieldDescriptor;
using Message = google::protobuf::Message;
using MessageType = google::protobuf::Descriptor;

struct PathStep {
  const Field* field;
  std::optional<int> index;
};
using Path = std::vector<PathStep>;

// The fields of a message type, in the order declared.
std::vector<const Field*> FieldsOf(const MessageType& type);

// "parent.name", or just the name at the top.
std::string Child(absl::string_view parent, absl::string_view name);

// Finds a field by either spelling of its name. `parent` is the path so far, for the error.
absl::StatusOr<const Field*> FindField(const MessageType& type, absl::string_view name,
                                       absl::string_view parent);

// A list may stand with an index, with "[]" or bare; the last two have no index.
absl::StatusOr<Path> ParsePath(const MessageType& root, absl::string_view text);
std::string ToString(const Path& path);

// The names of an enum field's values, without the unspecified one.
std::vector<std::string> Choices(const Field& field);

// Sets a field that is not a message, or adds to it if it is a list, from text as people type
// it. `path` names the field in the error.
absl::Status SetFromText(Message& message, const Field& field, absl::string_view text,
                         absl::string_view path);

// The message that holds the path's last field, created if need be. Indices must exist.
Message& MutableParent(Message& root, const Path& path);
const Message& Parent(const Message& root, const Path& path);

// Makes one field of `to` equal to that of `from`, unset if that is.
void CopyField(const Message& from, const Field& field, Message& to);

// Paths of the values and the non-empty lists that are set, not looking into lists.
std::vector<std::string> PathsSetIn(const Message& message, absl::string_view parent = "");

}  // namespace gasworks
