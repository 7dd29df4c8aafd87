#pragma once

#include <functional>
#include <string>

#include "server/render/export_stream.h"
#include "server/self_test/references.h"

namespace gasworks::self_test {

// Steps a session of the reference's planet, and carries it on in three ways: from a checkpoint, as
// a fork, and from a saved file. Each must then give the bytes of a render that was never
// interrupted. `report` gets each way's name and result. Needs room in TMPDIR.
absl::Status CheckSessions(
    const Backend& backend, const Reference& reference,
    const std::function<void(const std::string& way, const absl::Status&)>& report);

// The bytes of all the files that `draw` sends.
absl::StatusOr<std::string> BytesOf(
    const std::function<absl::Status(const Send<v1::ExportEvent>&)>& draw);

}  // namespace gasworks::self_test
