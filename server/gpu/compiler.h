#pragma once

#include <deque>
#include <map>
#include <memory>
#include <set>
#include <stop_token>
#include <string>
#include <thread>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "server/gpu/device.h"
#include "server/gpu/programs.h"
#include "server/gpu/watchdog.h"

namespace gasworks::gpu {

// Compiles each shader variant once and keeps it. The work is done by threads of its own, with
// contexts that share the GPU thread's objects, so that a new shader holds up nobody else's draws.
class Compiler {
 public:
  explicit Compiler(Watchdog& watchdog) : watchdog_(watchdog) {}

  // These four are for the GPU thread.

  // Compiles for this device until Detach, which forgets its programs.
  void Attach(const Device& device, LinkOptions options);
  void Detach();
  // Attaches again, with other files.
  void SetFiles(ShaderFiles files);
  // Valid until one of those. Compiles it now if no other thread has. An error names its file and
  // line.
  absl::StatusOr<const Program*> Get(const ProgramUse& use);

  // These two are thread-safe. Neither reports errors: Get does.

  // Starts on programs that will be needed, in order, and returns at once.
  void Prefetch(const std::vector<ProgramUse>& uses);
  // Puts those that the commands need at the head of the queue, and waits for them or for the stop.
  void Await(const Commands& commands, const std::stop_token& stop);

 private:
  struct Order {
    std::string key;
    ProgramUse use;
  };

  bool Lacks(const std::string& key) const ABSL_SHARED_LOCKS_REQUIRED(mutex_) {
    return options_ != nullptr && !linked_.contains(key);
  }
  void Work(const std::stop_token& stop, const Device& device, int context_number);

  Watchdog& watchdog_;
  absl::Mutex mutex_;
  // Null while detached.
  std::shared_ptr<const LinkOptions> options_ ABSL_GUARDED_BY(mutex_);
  std::map<std::string, Program> linked_ ABSL_GUARDED_BY(mutex_);
  std::deque<Order> queue_ ABSL_GUARDED_BY(mutex_);
  // The keys that are in the queue or being compiled.
  std::set<std::string> pending_ ABSL_GUARDED_BY(mutex_);

  // GPU thread only.
  const Device* device_ = nullptr;
  std::vector<std::jthread> workers_;
};

}  // namespace gasworks::gpu
