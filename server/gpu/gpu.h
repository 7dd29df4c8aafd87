#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "absl/synchronization/notification.h"
#include "absl/time/time.h"
#include "server/gpu/caller.h"
#include "server/gpu/commands.h"
#include "server/gpu/compiler.h"
#include "server/gpu/device.h"
#include "server/gpu/fair_queue.h"
#include "server/gpu/memory_budget.h"
#include "server/gpu/shader_source.h"
#include "server/gpu/watchdog.h"
#include "server/telemetry/metrics.h"

namespace gasworks::gpu {

// One device and the thread that owns its context. That thread does nothing but run slices of
// callers' commands, in a fair order. If the context is lost it makes another, and commands on the
// old one's textures fail with UNAVAILABLE. Thread-safe. Must outlive every Storage made on it.
class Gpu {
 public:
  struct Options {
    std::string device = "auto";
    int64_t memory_budget_bytes = int64_t{4096} << 20;
    int64_t owner_memory_bytes = memory_budget_bytes;
    ShaderFiles shaders = EmbeddedShaders();
    ShaderOptions shader_options;
    // How long the driver may be unresponsive, and how long a lost context is asked for again.
    absl::Duration timeout = absl::InfiniteDuration();
    // Called when the driver hangs, after Health has failed. It should end the process: the call
    // that is in the driver never returns, and nor does the destructor.
    std::function<void()> on_hang = [] {};
    // False if the Gpu is never destroyed, as exit handlers must not find the driver compiling.
    bool prefetch = true;
  };

  static absl::StatusOr<std::unique_ptr<Gpu>> Start(Options options, Metrics& metrics);
  ~Gpu();

  // Blocks until the device has the commands and any downloads are in, one has failed, or the
  // caller cancels, which is noticed within a slice. Whatever has not run stays in `commands`.
  absl::Status Run(Commands& commands, const Caller& caller);

  // Starts to compile shaders that will be needed, and returns at once.
  void Prefetch(const std::vector<ProgramUse>& uses) {
    if (prefetch_) compiler_.Prefetch(uses);
  }

  // Later slices use these shaders.
  void ReplaceShaders(ShaderFiles files);

  // Returns at once. The GPU thread deletes them before it starts another slice.
  void Delete(std::deque<Texture> textures);

  // Counts ReplaceShaders, which makes earlier results stale.
  int ShaderGeneration() const { return shader_generation_; }

  // Counts the contexts that have been lost, and all textures with them.
  int Resets() const { return resets_; }
  // Fails permanently once the driver has hung, or a lost context could not be replaced in time.
  // Nothing can be drawn then.
  absl::Status Health() const;

  const DeviceInfo& Info() const { return info_; }
  ShaderStage Stage() const { return stage_; }
  MemoryBudget& Memory() { return memory_; }

 private:
  // Lives on the stack of its Run.
  struct Job {
    Commands& commands;
    const Caller& caller;
    std::optional<absl::Status> result;
    std::optional<Clock::time_point> waiting_since = Clock::now();
  };

  struct Context;

  Gpu(Options options, Metrics& metrics);

  void Fail(const absl::Status& why);

  // The GPU thread's.
  void Serve(const std::stop_token& stop);
  bool AwaitWork(const std::stop_token& stop);
  absl::Status OpenContext();
  absl::Status ReopenContext(const std::stop_token& stop);
  void ApplyPendingChanges();
  Job* PickJob();
  absl::Status RunSlice(Job& job);
  void EndSlice(Job& job, const absl::Status& status);

  Metrics& metrics_;
  const bool prefetch_;
  MemoryBudget memory_;
  absl::Notification started_;
  // These two are constant once started.
  DeviceInfo info_;
  ShaderStage stage_ = ShaderStage::kFragment;
  std::atomic<int> shader_generation_ = 0;
  std::atomic<int> resets_ = 0;

  // GPU thread only.
  Options options_;
  std::unique_ptr<Context> context_;
  FairQueue fair_queue_;
  Caller last_served_;
  const Job* just_yielded_ = nullptr;  // Only ever compared.

  mutable absl::Mutex mutex_;
  std::stop_source failed_;  // Requested when `health_` fails, but never under the mutex.
  absl::Status health_ ABSL_GUARDED_BY(mutex_);
  std::list<Job*> jobs_ ABSL_GUARDED_BY(mutex_);
  const Job* running_ ABSL_GUARDED_BY(mutex_) = nullptr;
  std::list<std::deque<Texture>> to_delete_ ABSL_GUARDED_BY(mutex_);
  std::optional<ShaderFiles> new_shaders_ ABSL_GUARDED_BY(mutex_);

  Watchdog watchdog_;
  Compiler compiler_{watchdog_};
  std::jthread thread_;  // Last, so that it stops first.
};

}  // namespace gasworks::gpu
