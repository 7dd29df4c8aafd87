#include "server/recipe/schema.h"

#include <google/protobuf/util/message_differencer.h>

#include <cmath>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "gasworks/v1/image.pb.h"
#include "proto/support/names.h"
#include "proto/support/status.h"
#include "server/recipe/color.h"

namespace gasworks {
namespace {

// Groups that mean something by being absent are not created.
bool IsOptionalGroup(const Field& field) {
  return field.real_containing_oneof() != nullptr ||
         field.message_type() == v1::Image::descriptor();
}

absl::Status CheckRange(double value, const v1::Param& param, const std::string& path) {
  if (!param.has_min() || (value >= param.min() && value <= param.max())) return absl::OkStatus();
  return Invalid(absl::StrFormat("%s is %.15g; it must be between %.15g and %.15g%s%s", path, value,
                                 param.min(), param.max(), param.unit().empty() ? "" : " ",
                                 param.unit()));
}

absl::Status CompleteValue(Message& message, const Field& field, const std::string& path) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  const v1::Param& param = ParamOf(field);
  const bool unspecified = field.enum_type() && reflection.GetEnumValue(message, &field) == 0;
  if ((!reflection.HasField(message, &field) || unspecified) && !param.default_value().empty()) {
    RETURN_IF_ERROR(SetFromText(message, field, param.default_value(), path));
  }
  switch (field.type()) {
    case Field::TYPE_DOUBLE:
      return CheckRange(reflection.GetDouble(message, &field), param, path);
    case Field::TYPE_UINT32:
      return CheckRange(reflection.GetUInt32(message, &field), param, path);
    case Field::TYPE_UINT64:
      return CheckRange(static_cast<double>(reflection.GetUInt64(message, &field)), param, path);
    case Field::TYPE_ENUM: {
      const int number = reflection.GetEnumValue(message, &field);
      if (field.enum_type()->FindValueByNumber(number) != nullptr) return absl::OkStatus();
      return Invalid(path, " is ", number, "; choose from ", absl::StrJoin(Choices(field), ", "));
    }
    default:
      break;
  }
  if (param.color()) {
    const std::string text = reflection.GetString(message, &field);
    const std::optional<Rgb> color = ParseColor(text);
    if (!color) return Invalid(path, " is ", Quoted(text), "; it must be a colour like #c8a070");
    reflection.SetString(&message, &field, ToHex(*color));
  }
  return absl::OkStatus();
}

absl::Status CompleteList(Message& message, const Field& field, const std::string& path) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  const int size = reflection.FieldSize(message, &field);
  const int most = static_cast<int>(ParamOf(field).max_items());
  if (size > most) return Invalid(path, " has ", size, " entries; it may have ", most);
  for (int i = 0; i < size && field.message_type() != nullptr; ++i) {
    RETURN_IF_ERROR(Complete(*reflection.MutableRepeatedMessage(&message, &field, i),
                             absl::StrCat(path, "[", i, "]")));
  }
  return absl::OkStatus();
}

std::string TypeName(const Field& field) {
  switch (field.type()) {
    case Field::TYPE_MESSAGE:
      return "group";
    case Field::TYPE_DOUBLE:
      return "number";
    case Field::TYPE_ENUM:
      return "choice";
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

absl::Status CheckFixedFieldsEqual(const Message& before, const Message& after,
                                   absl::string_view parent) {
  const google::protobuf::Reflection& reflection = *before.GetReflection();
  for (const Field* field : FieldsOf(*before.GetDescriptor())) {
    const std::string path = Child(parent, field->name());
    if (ParamOf(*field).fixed()) {
      const std::vector<const Field*> only = {field};
      if (!google::protobuf::util::MessageDifferencer().CompareWithFields(before, after, only,
                                                                          only)) {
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
