#include "proto/reflection/json.h"

#include <google/protobuf/util/json_util.h>

namespace gasworks {

std::string ToJson(const google::protobuf::Message& message, JsonStyle style) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.add_whitespace = style.indent;
  options.always_print_primitive_fields = style.zeros;
  std::string json;
  // Only Any and out-of-range Timestamps can fail to print, and we make neither.
  static_cast<void>(google::protobuf::util::MessageToJsonString(message, &json, options));
  return json;
}

}  // namespace gasworks
