#pragma once

#include <cstddef>

#include "absl/functional/function_ref.h"

// The threads that all encoders of the process share. Encoders cut their work into the same tasks
// however many threads there are, so a file's bytes do not depend on that.

namespace gasworks {

// Counts the caller's own; 0, as at the start, is one for each core. Not while anything is encoded.
void SetEncoderThreads(int threads);
int EncoderThreads();

// Runs `task` for each index below `count`, on this thread and on the pool's idle ones, so a small
// picture never waits behind a large one. Rethrows a task's exception. Thread-safe.
void InParallel(size_t count, absl::FunctionRef<void(size_t index)> task);

}  // namespace gasworks
