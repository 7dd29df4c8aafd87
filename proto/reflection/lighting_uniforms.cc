#include "proto/reflection/lighting_uniforms.h"

namespace gasworks {

std::map<std::string, std::vector<double>> LightingUniforms(const v1::Lighting& lighting) {
  using google::protobuf::FieldDescriptor;
  const google::protobuf::Descriptor& type = *v1::Lighting::descriptor();
  const google::protobuf::Reflection& reflection = *v1::Lighting::GetReflection();
  std::map<std::string, std::vector<double>> uniforms;
  for (int index = 0; index < type.field_count(); ++index) {
    const FieldDescriptor* field = type.field(index);
    std::vector<double>& values = uniforms[std::string(field->camelcase_name())];
    if (field->is_repeated()) {
      for (int item = 0; item < reflection.FieldSize(lighting, field); ++item)
        values.push_back(reflection.GetRepeatedDouble(lighting, field, item));
      values.resize(3);  // Whatever a server has sent.
    } else if (field->cpp_type() == FieldDescriptor::CPPTYPE_UINT32) {
      values.push_back(reflection.GetUInt32(lighting, field));
    } else {
      values.push_back(reflection.GetDouble(lighting, field));
    }
  }
  return uniforms;
}

}  // namespace gasworks
