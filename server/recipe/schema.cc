#include "server/recipe/schema.h"

#include <google/protobuf/util/message_differencer.h>

#include <cmath>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "gasworks/v1/image.pb.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/recipe/color.h"

namespace gasworks {
namespace {

// Groups that mean something by being absent are not created.
bool IsOptionalGroup(const Field& field) {
  return field.real_containing_oneof() != nullptr || ParamOf(field).sparse() ||
         field.message_type() == v1::Image::descriptor();
}

absl::Status CheckRange(double value, const v1::Param& param, const std::string& path) {
  if (!param.has_min() || (value >= param.min() && value <= param.max())) return absl::OkStatus();
  return Invalid(absl::StrFormat("%s is %.15g; it must be between %.15g and %.15g%s%s", path, value,
                                 param.min(), param.max(), param.unit().empty() ? "" : " ",
                                 param.unit()));
}

absl::Status CheckChoice(int number, const Field& field, const std::string& path) {
  if (number != 0 && field.enum_type()->FindValueByNumber(number) != nullptr)
    return absl::OkStatus();
  return Invalid(path, " is ", number, "; choose from ", absl::StrJoin(Choices(field), ", "));
}

absl::StatusOr<std::string> CheckedColor(const std::string& text, const std::string& path) {
  if (const std::optional<Rgb> color = ParseColor(text)) return ToHex(*color);
  return Invalid(path, " is ", Quoted(text),
                 "; it must be an opaque colour like #c8a070, tan or "
                 "rgb(200, 160, 112)");
}

absl::Status CompleteValue(Message& message, const Field& field, const std::string& path) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  const v1::Param& param = ParamOf(field);
  const bool unspecified = field.enum_type() && reflection.GetEnumValue(message, &field) == 0;
  if (!reflection.HasField(message, &field) || unspecified) {
    if (param.default_value().empty()) return absl::OkStatus();
    RETURN_IF_ERROR(SetFromText(message, field, param.default_value(), path));
  }
  switch (field.type()) {
    case Field::TYPE_DOUBLE:
      return CheckRange(reflection.GetDouble(message, &field), param, path);
    case Field::TYPE_UINT32:
      return CheckRange(reflection.GetUInt32(message, &field), param, path);
    case Field::TYPE_UINT64:
      return CheckRange(static_cast<double>(reflection.GetUInt64(message, &field)), param, path);
    case Field::TYPE_ENUM:
      return CheckChoice(reflection.GetEnumValue(message, &field), field, path);
    default:
      break;
  }
  if (param.color()) {
    ASSIGN_OR_RETURN(const std::string color,
                     CheckedColor(reflection.GetString(message, &field), path));
    reflection.SetString(&message, &field, color);
  }
  return absl::OkStatus();
}

absl::Status CompleteList(Message& message, const Field& field, const std::string& path) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  const int size = reflection.FieldSize(message, &field);
  const int most = static_cast<int>(ParamOf(field).max_items());
  if (size > most) return Invalid(path, " has ", size, " entries; it may have ", most);
  for (int i = 0; i < size; ++i) {
    const std::string entry = absl::StrCat(path, "[", i, "]");
    if (field.message_type() != nullptr) {
      RETURN_IF_ERROR(Complete(*reflection.MutableRepeatedMessage(&message, &field, i), entry));
    } else if (field.enum_type() != nullptr) {
      RETURN_IF_ERROR(
          CheckChoice(reflection.GetRepeatedEnumValue(message, &field, i), field, entry));
    } else if (ParamOf(field).color()) {
      ASSIGN_OR_RETURN(const std::string color,
                       CheckedColor(reflection.GetRepeatedString(message, &field, i), entry));
      reflection.SetRepeatedString(&message, &field, i, color);
    }
  }
  return absl::OkStatus();
}

bool SameField(const Message& a, const Message& b, const Field* field) {
  const std::vector<const Field*> only = {field};
  return google::protobuf::util::MessageDifferencer().CompareWithFields(a, b, only, only);
}

std::string TypeName(const Field& field) {
  switch (field.type()) {
    case Field::TYPE_MESSAGE:
      return "group";
    case Field::TYPE_DOUBLE:
      return "number";
    case Field::TYPE_ENUM:
      return "choice";
    case Field::TYPE_BOOL:
      return "boolean";
    case Field::TYPE_BYTES:
      return "bytes";
    case Field::TYPE_STRING:
      return ParamOf(field).color() ? "color" : "text";
    default:
      return "integer";
  }
}

std::string SchemaPath(const std::string& parent, const Field& field) {
  return Child(parent, field.name()) + (field.is_repeated() ? "[]" : "");
}

void DescribeFields(const MessageType& type, const std::string& parent,
                    std::vector<ParameterInfo>& out) {
  for (const Field* field : FieldsOf(type)) {
    const std::string path = SchemaPath(parent, *field);
    out.push_back({path, TypeName(*field), field});
    if (field->message_type() != nullptr) DescribeFields(*field->message_type(), path, out);
  }
}

}  // namespace

const v1::Param& ParamOf(const Field& field) { return field.options().GetExtension(v1::param); }

absl::Status CheckKnownFields(const Message& message, absl::string_view parent) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  if (const auto& unknown = reflection.GetUnknownFields(message); !unknown.empty()) {
    return Invalid(parent.empty() ? "the recipe" : parent, " has an unknown field, number ",
                   unknown.field(0).number(), "; the server may be older than the client");
  }
  std::vector<const Field*> fields;
  reflection.ListFields(message, &fields);
  for (const Field* field : fields) {
    if (field->message_type() == nullptr) continue;
    const std::string path = Child(parent, field->name());
    if (!field->is_repeated()) {
      RETURN_IF_ERROR(CheckKnownFields(reflection.GetMessage(message, field), path));
      continue;
    }
    for (int i = 0; i < reflection.FieldSize(message, field); ++i) {
      RETURN_IF_ERROR(CheckKnownFields(reflection.GetRepeatedMessage(message, field, i),
                                       absl::StrCat(path, "[", i, "]")));
    }
  }
  return absl::OkStatus();
}

absl::Status Complete(Message& message, absl::string_view parent) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  for (const Field* field : FieldsOf(*message.GetDescriptor())) {
    const std::string path = Child(parent, field->name());
    if (field->is_repeated()) {
      RETURN_IF_ERROR(CompleteList(message, *field, path));
    } else if (field->message_type() == nullptr) {
      RETURN_IF_ERROR(CompleteValue(message, *field, path));
    } else if (reflection.HasField(message, field) || !IsOptionalGroup(*field)) {
      RETURN_IF_ERROR(Complete(*reflection.MutableMessage(&message, field), path));
    }
  }
  return absl::OkStatus();
}

void Overlay(const Message& top, Message& base) {
  const google::protobuf::Reflection& reflection = *top.GetReflection();
  std::vector<const Field*> fields;
  reflection.ListFields(top, &fields);
  for (const Field* field : fields) {
    if (field->message_type() != nullptr && !field->is_repeated()) {
      Overlay(reflection.GetMessage(top, field), *reflection.MutableMessage(&base, field));
    } else {
      CopyField(top, *field, base);
    }
  }
}

void Rebase(const Message& from, const Message& onto, Message& edited) {
  const google::protobuf::Reflection& reflection = *edited.GetReflection();
  for (const Field* field : FieldsOf(*edited.GetDescriptor())) {
    if (SameField(from, onto, field)) continue;
    if (field->message_type() != nullptr && !field->is_repeated()) {
      Rebase(reflection.GetMessage(from, field), reflection.GetMessage(onto, field),
             *reflection.MutableMessage(&edited, field));
    } else if (SameField(from, edited, field)) {
      CopyField(onto, *field, edited);
    }
  }
}

absl::Status CheckFixedFieldsEqual(const Message& before, const Message& after,
                                   absl::string_view parent) {
  const google::protobuf::Reflection& reflection = *before.GetReflection();
  for (const Field* field : FieldsOf(*before.GetDescriptor())) {
    const std::string path = Child(parent, field->name());
    if (ParamOf(*field).fixed()) {
      if (!SameField(before, after, field)) {
        return Invalid(path, " is fixed for the life of a session; create a new one to change it");
      }
    } else if (field->message_type() != nullptr && !field->is_repeated()) {
      RETURN_IF_ERROR(CheckFixedFieldsEqual(reflection.GetMessage(before, field),
                                            reflection.GetMessage(after, field), path));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<ParameterInfo>> Describe(const MessageType& root,
                                                    absl::string_view path) {
  std::vector<ParameterInfo> parameters;
  const MessageType* group = &root;
  std::string schema_path;
  if (!path.empty()) {
    ASSIGN_OR_RETURN(const Path steps, ParsePath(root, path));
    for (const PathStep& step : steps) schema_path = SchemaPath(schema_path, *step.field);
    const Field* field = steps.back().field;
    parameters.push_back({schema_path, TypeName(*field), field});
    group = field->message_type();
  }
  if (group != nullptr) DescribeFields(*group, schema_path, parameters);
  return parameters;
}

}  // namespace gasworks
