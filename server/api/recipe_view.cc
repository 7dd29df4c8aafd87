#include "server/api/recipe_view.h"

#include <vector>

#include "gasworks/v1/image.pb.h"

namespace gasworks {

void ApplyView(v1::RecipeView view, google::protobuf::Message& reply) {
  if (view != v1::RECIPE_VIEW_BASIC) return;
  if (auto* image = dynamic_cast<v1::Image*>(&reply)) return image->clear_data();
  const google::protobuf::Reflection& reflection = *reply.GetReflection();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection.ListFields(reply, &fields);
  for (const auto* field : fields) {
    if (field->message_type() == nullptr || field->is_map()) continue;
    if (field->is_repeated()) {
      for (int i = 0; i < reflection.FieldSize(reply, field); ++i)
        ApplyView(view, *reflection.MutableRepeatedMessage(&reply, field, i));
    } else {
      ApplyView(view, *reflection.MutableMessage(&reply, field));
    }
  }
}

}  // namespace gasworks
