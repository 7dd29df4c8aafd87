#include "client/sdk/planet_source.h"

#include "proto/support/status.h"

namespace gasworks {

absl::StatusOr<Export> PlanetSource::Draw(const v1::Output& output, const std::string& path,
                                          const CallOptions& options) const {
  return session.empty() ? client.Render(recipe, output, path, options)
                         : client.ExportSession(session, output, path, options);
}

absl::StatusOr<v1::Catalog> PlanetSource::GetCatalog(const CallOptions& options) const {
  if (session.empty()) return client.GetCatalog(recipe, options);
  CallOptions with_pictures = options;
  with_pictures.view = v1::RECIPE_VIEW_FULL;
  ASSIGN_OR_RETURN(const v1::Session now, client.GetSession(session, with_pictures));
  return client.GetCatalog(now.recipe(), options);
}

}  // namespace gasworks
