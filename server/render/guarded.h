#pragma once

#include <exception>
#include <new>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace gasworks {

// Runs a thread's work, so that one call running out of memory does not end everybody's sessions.
template <typename Work>
absl::Status Guarded(const Work& work) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("the server ran out of memory");
  } catch (const absl::BadStatusOrAccess& access) {
    return access.status();
  } catch (const std::exception& error) {
    return absl::InternalError(error.what());
  }
}

}  // namespace gasworks
