#pragma once

#include <string>

#include "client/sdk/client.h"

namespace gasworks {

// A planet that a server can draw: a session if one is named, and otherwise a recipe.
struct PlanetSource {
  Client client;
  v1::Recipe recipe;
  std::string session;

  // As Client::Render.
  absl::StatusOr<Export> Draw(const v1::Output& output, const std::string& path,
                              const CallOptions& options) const;
  // With the maps of this planet.
  absl::StatusOr<v1::Catalog> GetCatalog(const CallOptions& options) const;
};

}  // namespace gasworks
