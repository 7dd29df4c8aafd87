#include "client/readers/recipe_draft.h"

#include <algorithm>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "client/readers/seed_name.h"
#include "client/readers/user_file.h"
#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

using Kind = JsonNode::Kind;

int SizeOf(const Message& root, const Path& list) {
  const Message& parent = Parent(root, list);
  return parent.GetReflection()->FieldSize(parent, list.back().field);
}

// The first `count` steps, ending at a whole field rather than at an entry.
Path Prefix(Path path, size_t count) {
  path.resize(count);
  path.back().index.reset();
  return path;
}

// Setting a second generator would silently drop the first.
absl::Status CheckOneGenerator(const Message& message, const Field& field) {
  const auto* choice = field.real_containing_oneof();
  const Field* chosen = choice != nullptr
                            ? message.GetReflection()->GetOneofFieldDescriptor(message, choice)
                            : nullptr;
  if (chosen == nullptr || chosen == &field) return absl::OkStatus();
  return Invalid(field.name(), " does not apply, as this planet's generator is ", chosen->name());
}

absl::StatusOr<JsonNode> ValueNode(const Field& field, const std::string& text) {
  if (text == "null") return JsonNode();
  if (field.message_type() == nullptr && !field.is_repeated()) {
    // Quotes that came along from a JSON file, or through a shell that kept them.
    const bool quoted = text.size() >= 2 && text.front() == '"' && text.back() == '"';
    return JsonNode{.kind = Kind::kValue, .text = quoted ? text.substr(1, text.size() - 2) : text};
  }
  const absl::StatusOr<JsonNode> node = ParseJson(text);
  if (node.ok()) return *node;
  return Invalid("needs JSON, like ", field.is_repeated() ? "[...]" : "{...}", " (line ",
                 node.status().message(), ")");
}

}  // namespace

absl::Status RecipeDraft::Read(const std::string& name, const std::string& bytes) {
  const absl::StatusOr<std::string> text = RecipeText(name, bytes);
  RETURN_IF_ERROR(Prefixed(text.status(), OneLine(name), ": "));
  const absl::StatusOr<JsonNode> root = ParseJson(*text);
  RETURN_IF_ERROR(Prefixed(root.status(), OneLine(name), ":"));
  return Read(name, *root);
}

absl::Status RecipeDraft::Read(const std::string& name, const JsonNode& root) {
  file_ = OneLine(name);
  const absl::Cleanup cleanup = [this] { file_.clear(); };
  // A newer format may have fields that we do not know, and its version is the better complaint.
  const auto version = std::ranges::find(root.children, "version", &JsonNode::key);
  if (version != root.children.end() &&
      std::strtod(version->text.c_str(), nullptr) > kRecipeVersion) {
    return At(*version, Invalid("version is ", OneLine(version->text),
                                ", and this client reads "
                                "recipes up to version ",
                                kRecipeVersion, "; upgrade it"));
  }
  return FillMessage(recipe_, root, "");
}

absl::Status RecipeDraft::At(const JsonNode& node, const absl::Status& status) const {
  return file_.empty() ? status : Prefixed(status, file_, ":", node.line, ": ");
}

absl::Status RecipeDraft::FillMessage(Message& message, const JsonNode& node,
                                      const std::string& path) {
  if (node.kind != Kind::kObject) {
    return At(node, Invalid(path.empty() ? "a recipe" : path, " must be a group of values in { }"));
  }
  std::map<const Field*, int> lines;
  for (const JsonNode& member : node.children) {
    const auto field = FindField(*message.GetDescriptor(), member.key, path);
    RETURN_IF_ERROR(At(member, field.status()));
    const std::string inner = Child(path, (*field)->name());
    if (const auto [first, fresh] = lines.emplace(*field, member.line); !fresh) {
      return At(member, Invalid(inner, " is also given on line ", first->second, "; keep one"));
    }
    RETURN_IF_ERROR(FillField(message, **field, member, inner));
  }
  return absl::OkStatus();
}

absl::Status RecipeDraft::FillField(Message& message, const Field& field, const JsonNode& node,
                                    const std::string& path) {
  RETURN_IF_ERROR(At(node, CheckOneGenerator(message, field)));
  const bool whole = node.kind == Kind::kNull || field.is_repeated() || !field.message_type();
  if (whole) {
    message.GetReflection()->ClearField(&message, &field);
    Forget(path);
    touched_.insert(path.substr(0, path.find('[')));
  }
  const bool null = node.kind == Kind::kNull;
  if (!field.is_repeated()) return null ? absl::OkStatus() : FillValue(message, field, node, path);

  if (node.kind != Kind::kArray && !null) return At(node, Invalid(path, " must be a list in [ ]"));
  if (!file_.empty()) origins_[path] = absl::StrCat(file_, ":", node.line);
  if (node.children.empty() && path.find('.') != std::string::npos) emptied_.insert(path);
  for (size_t i = 0; i < node.children.size(); ++i) {
    RETURN_IF_ERROR(FillValue(message, field, node.children[i], absl::StrCat(path, "[", i, "]")));
  }
  return absl::OkStatus();
}

// Sets a single field, or adds to a list.
absl::Status RecipeDraft::FillValue(Message& message, const Field& field, const JsonNode& node,
                                    const std::string& path) {
  if (!file_.empty()) origins_[path] = absl::StrCat(file_, ":", node.line);
  if (field.message_type() != nullptr) {
    const google::protobuf::Reflection& reflection = *message.GetReflection();
    return FillMessage(field.is_repeated() ? *reflection.AddMessage(&message, &field)
                                           : *reflection.MutableMessage(&message, &field),
                       node, path);
  }
  if (node.kind != Kind::kValue) return At(node, Invalid(path, " must be a single value"));
  const absl::string_view text = absl::StripAsciiWhitespace(node.text);
  const bool is_seed = path == "seed" || path.starts_with("seeds.");
  const std::optional<uint64_t> seed = is_seed ? SeedOfName(text) : std::nullopt;
  return At(node, SetFromText(message, field, seed ? absl::StrCat(*seed) : text, path));
}

absl::Status RecipeDraft::Set(absl::string_view text, const std::string& value,
                              const Resolver& resolve) {
  ASSIGN_OR_RETURN(const Path path, ParsePath(*v1::Recipe::descriptor(), text));
  RETURN_IF_ERROR(CheckOneGenerator(recipe_, *path.front().field));
  const absl::StatusOr<JsonNode> node = ValueNode(*path.back().field, value);
  RETURN_IF_ERROR(Prefixed(node.status(), ToString(path), " "));

  const auto list =
      std::ranges::find(path, true, [](PathStep step) { return step.field->is_repeated(); });
  if (list != path.end() && list->index) {
    RETURN_IF_ERROR(LoadList(Prefix(path, list - path.begin() + 1), resolve));
  }
  RETURN_IF_ERROR(ReachEntries(path, node->kind == Kind::kNull));
  if (path.back().index) return SetEntry(path, *node);
  return FillField(MutableParent(recipe_, path), *path.back().field, *node, ToString(path));
}

// Brings in the entries that the list has without this draft's say.
absl::Status RecipeDraft::LoadList(const Path& list, const Resolver& resolve) {
  const std::string name = ToString(list);
  if (!list.back().field->message_type())
    return Invalid(name, " is a list of plain values, which can only be set whole, like [a, b]");
  touched_.insert(name);
  if (emptied_.erase(name) > 0 || SizeOf(recipe_, list) > 0 || !resolve) return absl::OkStatus();
  ASSIGN_OR_RETURN(const v1::Recipe resolved, resolve(Recipe()));
  CopyField(Parent(resolved, list), *list.back().field, MutableParent(recipe_, list));
  return absl::OkStatus();
}

// Checks every index on the path, and adds an entry where one is just past the end.
absl::Status RecipeDraft::ReachEntries(const Path& path, bool removing) {
  for (size_t i = 0; i < path.size(); ++i) {
    const auto& [field, index] = path[i];
    const Path list = Prefix(path, i + 1);
    if (!index && field->is_repeated() && i + 1 < path.size()) {
      return Invalid(ToString(list), " is a list; say which entry, like ", field->name(), "[0]");
    }
    if (!index) continue;
    const int size = SizeOf(recipe_, list);
    if (*index > size || (*index == size && removing)) {
      return Invalid(ToString(list), " has ", size, " entries, counted from 0, so no [", *index,
                     "]");
    }
    Message& parent = MutableParent(recipe_, list);
    if (*index == size) parent.GetReflection()->AddMessage(&parent, field);
  }
  return absl::OkStatus();
}

absl::Status RecipeDraft::SetEntry(const Path& path, const JsonNode& value) {
  Message& parent = MutableParent(recipe_, path);
  const google::protobuf::Reflection& reflection = *parent.GetReflection();
  const Field* field = path.back().field;
  const int index = path.back().index.value_or(0);
  if (value.kind != Kind::kNull) {
    return FillMessage(*reflection.MutableRepeatedMessage(&parent, field, index), value,
                       ToString(path));
  }
  const std::string list = ToString(Prefix(path, path.size()));
  const int size = reflection.FieldSize(parent, field);
  for (int i = index; i + 1 < size; ++i) reflection.SwapElements(&parent, field, i, i + 1);
  reflection.RemoveLast(&parent, field);
  Forget(list);
  if (size == 1) emptied_.insert(list);
  return absl::OkStatus();
}

absl::Status RecipeDraft::Edit(const std::string& path,
                               const std::function<void(v1::Recipe&)>& change) {
  ASSIGN_OR_RETURN(const Path steps, ParsePath(*v1::Recipe::descriptor(), path));
  RETURN_IF_ERROR(CheckOneGenerator(recipe_, *steps.front().field));
  Forget(path);
  touched_.insert(path);
  change(recipe_);
  return absl::OkStatus();
}

void RecipeDraft::Forget(const std::string& path) {
  const auto at_or_below = [&](const std::string& other) {
    return other == path || other.starts_with(path + ".") || other.starts_with(path + "[");
  };
  std::erase_if(origins_, [&](const auto& entry) { return at_or_below(entry.first); });
  std::erase_if(emptied_, at_or_below);
}

v1::Recipe RecipeDraft::Recipe() const {
  v1::Recipe recipe = recipe_;
  // A message cannot tell an empty list from one that was left out.
  for (const std::string& list : emptied_) {
    if (std::ranges::count(recipe.cleared(), list) == 0) recipe.add_cleared(list);
  }
  return recipe;
}

absl::Status RecipeDraft::Locate(const absl::Status& status) const {
  if (!absl::IsInvalidArgument(status)) return status;
  const std::string message(status.message());
  std::string path = message.starts_with("unknown preset")
                         ? "preset"
                         : message.substr(0, message.find_first_of(" :"));
  // A value that an entry left to its default is blamed on the entry.
  if (!origins_.contains(path) && path.find('[') != std::string::npos) {
    path.resize(path.rfind(']') + 1);
  }
  const auto origin = origins_.find(path);
  return origin == origins_.end() ? status : Prefixed(status, origin->second, ": ");
}

}  // namespace gasworks
