#pragma once

#include <string>

#include "gasworks/v1/service.pb.h"
#include "server/render/backend.h"
#include "server/store/store.h"

// A session's record as a client sees it.

namespace gasworks {

std::string Etag(uint64_t revision);
absl::Time ExpiryTime(const Lifetimes& lifetimes, const store::Record& record);

// Without a recipe. It counts as on the GPU if another replica holds it.
v1::Session DescriptionOf(const Backend& backend, store::Store& store, const store::Record& record);
// With its recipe, resolved, whichever release stored it.
absl::StatusOr<v1::Session> DescriptionOf(const Backend& backend, store::Store& store,
                                          const std::string& name);

}  // namespace gasworks
