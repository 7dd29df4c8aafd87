#include "proto/reflection/field_path.h"

#include <memory>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

using google::protobuf::Reflection;

// Also takes "3.0" and "1e3", which programs that have only one kind of number write.
template <typename Integer>
bool ParseWhole(absl::string_view text, Integer& value) {
  if (absl::SimpleAtoi(text, &value)) return true;
  constexpr double kLargestExact = 9007199254740992.0;
  double number = 0;
  return absl::SimpleAtod(text, &number) && std::abs(number) < kLargestExact &&
         number == std::floor(number) &&
         absl::SimpleAtoi(absl::StrCat(static_cast<int64_t>(number)), &value);
}

template <typename Value>
using Setter = void (Reflection::*)(Message*, const Field*, Value) const;

template <typename Value>
absl::Status Store(Message& message, const Field& field, Value value, Setter<Value> set,
                   Setter<Value> add) {
  (message.GetReflection()->*(field.is_repeated() ? add : set))(&message, &field, std::move(value));
  return absl::OkStatus();
}

}  // namespace

std::vector<const Field*> FieldsOf(const MessageType& type) {
  std::vector<const Field*> fields(type.field_count());
  for (int i = 0; i < type.field_count(); ++i) fields[i] = type.field(i);
  return fields;
}

std::string Child(absl::string_view parent, absl::string_view name) {
  return absl::StrCat(parent, parent.empty() ? "" : ".", name);
}

absl::StatusOr<const Field*> FindField(const MessageType& type, absl::string_view name,
                                       absl::string_view parent) {
  std::vector<std::string> names;
  for (const Field* field : FieldsOf(type)) {
    if (Folded(field->name()) == Folded(name)) return field;
    names.push_back(field->name());
  }
  // Forgetting the generator's name is the commonest slip.
  std::vector<std::string> deeper;
  for (const Field* field : FieldsOf(type)) {
    const MessageType* group = field->real_containing_oneof() ? field->message_type() : nullptr;
    if (group != nullptr && group->FindFieldByName(std::string(name)) != nullptr) {
      deeper.push_back(Quoted(Child(Child(parent, field->name()), name)));
    }
  }
  if (!deeper.empty()) {
    return Invalid("unknown field ", Quoted(Child(parent, name)), "; did you mean ",
                   absl::StrJoin(deeper, " or "), "?");
  }
  return Invalid("unknown field ", Quoted(Child(parent, name)), "; ", Suggestion(name, names));
}

absl::StatusOr<Path> ParsePath(const MessageType& root, absl::string_view text) {
  Path path;
  const MessageType* type = &root;
  for (const absl::string_view part : absl::StrSplit(text, '.')) {
    if (type == nullptr) return Invalid(ToString(path), " has no part named ", Quoted(part));
    const absl::string_view name = part.substr(0, part.find('['));
    ASSIGN_OR_RETURN(const Field* field, FindField(*type, name, ToString(path)));
    path.push_back({field, std::nullopt});
    type = field->message_type();
    absl::string_view digits = part.substr(name.size());
    if (!digits.empty() && !field->is_repeated()) return Invalid(ToString(path), " is not a list");
    if (digits.empty() || digits == "[]") continue;
    int index = 0;
    digits.remove_prefix(1);
    if (!absl::ConsumeSuffix(&digits, "]") || !absl::SimpleAtoi(digits, &index) || index < 0) {
      return Invalid(Quoted(part), " has a bad index; write it like ", field->name(), "[0]");
    }
    path.back().index = index;
  }
  return path;
}

std::string ToString(const Path& path) {
  std::string text;
  for (const PathStep& step : path) {
    text = Child(text, step.field->name());
    if (step.index) absl::StrAppend(&text, "[", *step.index, "]");
  }
  return text;
}

std::vector<std::string> Choices(const Field& field) {
  std::vector<std::string> names;
  for (int i = 1; i < field.enum_type()->value_count(); ++i) {
    names.push_back(field.enum_type()->value(i)->name());
  }
  return names;
}

absl::Status SetFromText(Message& message, const Field& field, absl::string_view text,
                         absl::string_view path) {
  const auto refuse = [&](const auto&... remedy) {
    return Invalid(path, " is ", Quoted(text), "; ", remedy...);
  };
  switch (field.type()) {
    case Field::TYPE_DOUBLE: {
      double value = 0;
      if (!absl::SimpleAtod(text, &value)) return refuse("it must be a number, like 1.5");
      return Store(message, field, value, &Reflection::SetDouble, &Reflection::AddDouble);
    }
    case Field::TYPE_UINT32: {
      uint32_t value = 0;
      if (!ParseWhole(text, value)) return refuse("it must be a whole number, 0 to ", UINT32_MAX);
      return Store(message, field, value, &Reflection::SetUInt32, &Reflection::AddUInt32);
    }
    case Field::TYPE_UINT64: {
      uint64_t value = 0;
      if (!ParseWhole(text, value)) return refuse("it must be a whole number, 0 to ", UINT64_MAX);
      return Store(message, field, value, &Reflection::SetUInt64, &Reflection::AddUInt64);
    }
    case Field::TYPE_BOOL: {
      bool value = false;
      if (!absl::SimpleAtob(text, &value)) return refuse("it must be true or false");
      return Store(message, field, value, &Reflection::SetBool, &Reflection::AddBool);
    }
    case Field::TYPE_ENUM:
      for (int i = 1; i < field.enum_type()->value_count(); ++i) {
        const auto* value = field.enum_type()->value(i);
        if (Folded(value->name()) == Folded(text) || absl::StrCat(value->number()) == text) {
          return Store(message, field, value, &Reflection::SetEnum, &Reflection::AddEnum);
        }
      }
      return refuse(Suggestion(text, Choices(field)));
    case Field::TYPE_STRING:
      if (!IsUtf8(text)) return refuse("it must be UTF-8");
      return Store(message, field, std::string(text), &Reflection::SetString,
                   &Reflection::AddString);
    case Field::TYPE_BYTES: {
      std::string value;
      if (!absl::Base64Unescape(text, &value)) return refuse("it must be base64");
      return Store(message, field, std::move(value), &Reflection::SetString,
                   &Reflection::AddString);
    }
    default:
      return refuse("it must be a group of values in { }");
  }
}

Message& MutableParent(Message& root, const Path& path) {
  Message* message = &root;
  for (size_t i = 0; i + 1 < path.size(); ++i) {
    const auto& [field, index] = path[i];
    const Reflection& reflection = *message->GetReflection();
    message = index ? reflection.MutableRepeatedMessage(message, field, *index)
                    : reflection.MutableMessage(message, field);
  }
  return *message;
}

const Message& Parent(const Message& root, const Path& path) {
  const Message* message = &root;
  for (size_t i = 0; i + 1 < path.size(); ++i) {
    const auto& [field, index] = path[i];
    const Reflection& reflection = *message->GetReflection();
    message = index ? &reflection.GetRepeatedMessage(*message, field, *index)
                    : &reflection.GetMessage(*message, field);
  }
  return *message;
}

void CopyField(const Message& from, const Field& field, Message& to) {
  const google::protobuf::Reflection& reflection = *to.GetReflection();
  // Swapping an unset member of a oneof would swap whichever member is set.
  if (field.has_presence() && !reflection.HasField(from, &field))
    return reflection.ClearField(&to, &field);
  const std::unique_ptr<Message> copy(from.New());
  copy->CopyFrom(from);
  reflection.SwapFields(&to, copy.get(), {&field});
}

std::vector<std::string> PathsSetIn(const Message& message, absl::string_view parent) {
  std::vector<const Field*> fields;
  message.GetReflection()->ListFields(message, &fields);
  std::vector<std::string> paths;
  for (const Field* field : fields) {
    const std::string path = Child(parent, field->name());
    if (field->message_type() == nullptr || field->is_repeated()) {
      paths.push_back(path);
    } else {
      const auto inner = PathsSetIn(message.GetReflection()->GetMessage(message, field), path);
      paths.insert(paths.end(), inner.begin(), inner.end());
    }
  }
  return paths;
}

}  // namespace gasworks
