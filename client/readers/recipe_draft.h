#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "client/readers/json_tree.h"
#include "gasworks/v1/recipe.pb.h"
#include "proto/reflection/field_path.h"

namespace gasworks {

// A recipe as the user builds it up from files and flags. It remembers where each value came from.
class RecipeDraft {
 public:
  // Gives what a partial recipe amounts to, so that one entry of a preset's list can be edited.
  using Resolver = std::function<absl::StatusOr<v1::Recipe>(const v1::Recipe&)>;

  // JSON as people write it, or a PNG that Gasworks drew. `name` is for errors.
  absl::Status Read(const std::string& name, const std::string& bytes);

  // A recipe that has already been parsed or translated, with the lines of the file `name`.
  absl::Status Read(const std::string& name, const JsonNode& root);

  // The value is plain text, or JSON for a group or a list. "null" restores the preset's value,
  // empties a list, or removes an entry from one. The index just past the end of a list adds an
  // entry.
  absl::Status Set(absl::string_view path, const std::string& value,
                   const Resolver& resolve = nullptr);

  // Replaces what is at a path by whatever `change` leaves there.
  absl::Status Edit(const std::string& path, const std::function<void(v1::Recipe&)>& change);

  v1::Recipe Recipe() const;

  // The paths that were set, with lists as wholes: the mask for an update.
  std::vector<std::string> Touched() const { return {touched_.begin(), touched_.end()}; }

  // A server's error, with the file and line put first if it is about a value from a file.
  absl::Status Locate(const absl::Status& status) const;

 private:
  absl::Status FillMessage(Message& message, const JsonNode& node, const std::string& path);
  absl::Status FillField(Message& message, const Field& field, const JsonNode& node,
                         const std::string& path);
  absl::Status FillValue(Message& message, const Field& field, const JsonNode& node,
                         const std::string& path);
  absl::Status LoadList(const Path& list, const Resolver& resolve);
  absl::Status ReachEntries(const Path& path, bool removing);
  absl::Status SetEntry(const Path& path, const JsonNode& value);
  void Forget(const std::string& path);
  absl::Status At(const JsonNode& node, const absl::Status& status) const;

  v1::Recipe recipe_;
  std::set<std::string> touched_;
  std::set<std::string> emptied_;  // Lists that were given as empty.
  std::string file_;               // The one being read, if any.
  std::map<std::string, std::string> origins_;
};

}  // namespace gasworks
