// Debian's Abseil is built without ThreadSanitizer, which therefore cannot see that its mutexes
// order anything. These take the place of the functions that the server uses, and tell it.

#include "absl/base/config.h"

#ifdef ABSL_HAVE_THREAD_SANITIZER

#include <dlfcn.h>
#include <sanitizer/tsan_interface.h>

#include "absl/base/dynamic_annotations.h"
#include "absl/cleanup/cleanup.h"
#include "absl/synchronization/mutex.h"

namespace {

// Abseil evaluates waiters' conditions within these calls, at moments when it holds the lock
// itself.
template <typename Result, typename... Arguments>
Result CallAbseil(const char* symbol, Arguments... arguments) {
  ABSL_ANNOTATE_IGNORE_READS_BEGIN();
  const absl::Cleanup end = [] { ABSL_ANNOTATE_IGNORE_READS_END(); };
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, symbol))(arguments...);
}

}  // namespace

void absl::Mutex::Lock() ABSL_NO_THREAD_SAFETY_ANALYSIS {
  CallAbseil<void>("_ZN4absl7debian35Mutex4LockEv", this);
  __tsan_acquire(this);
}

void absl::Mutex::Unlock() ABSL_NO_THREAD_SAFETY_ANALYSIS {
  __tsan_release(this);
  CallAbseil<void>("_ZN4absl7debian35Mutex6UnlockEv", this);
}

void absl::Mutex::Await(const Condition& cond) { AwaitWithTimeout(cond, InfiniteDuration()); }

bool absl::Mutex::AwaitWithTimeout(const Condition& cond, Duration timeout) {
  __tsan_release(this);
  const bool met =
      CallAbseil<bool>("_ZN4absl7debian35Mutex16AwaitWithTimeoutERKNS0_9ConditionENS0_8DurationE",
                       this, &cond, timeout);
  __tsan_acquire(this);
  return met;
}

#endif
