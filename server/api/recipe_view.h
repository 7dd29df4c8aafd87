#pragma once

#include "absl/status/statusor.h"
#include "gasworks/v1/service.pb.h"
#include "proto/support/status.h"

// Partial responses, after Google's AIP-157.

namespace gasworks {

// The view that a request asks for; the full one if it has no such field.
template <typename Request>
absl::StatusOr<v1::RecipeView> ViewOf(const Request& request) {
  if constexpr (requires { request.view(); }) {
    if (v1::RecipeView_IsValid(request.view())) return request.view();
    return Invalid("view is ", request.view(),
                   "; it must be RECIPE_VIEW_BASIC or RECIPE_VIEW_FULL");
  }
  return v1::RECIPE_VIEW_FULL;
}

// For the basic view, clears the data of every picture, wherever it is in the reply.
void ApplyView(v1::RecipeView view, google::protobuf::Message& reply);

}  // namespace gasworks
