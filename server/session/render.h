#pragma once

#include "server/session/pictures.h"

namespace gasworks {

// A planet from start to file, with no session.
absl::Status Render(const Backend& backend, const v1::RenderRequest& request, const Caller& caller,
                    const Send<v1::ExportEvent>& send);

}  // namespace gasworks
