#pragma once

#include <atomic>
#include <condition_variable>
#include <future>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>

#include "absl/status/statusor.h"
#include "server/gpu/caller.h"
#include "server/gpu/commands.h"
#include "server/gpu/device.h"
#include "server/gpu/fair_queue.h"
#include "server/gpu/memory_budget.h"
#include "server/gpu/shader_source.h"
#include "server/telemetry/metrics.h"

namespace gasworks::gpu {

// One device and the thread that owns its context. That thread does nothing but run slices of
// callers' commands, in fair turns. If the context is lost it makes another, and commands on the
// old one's textures fail with UNAVAILABLE. Thread-safe. Must outlive every Storage made on it.
class Gpu {
 public:
  struct Options {
    std::string device = "auto";
    int64_t memory_budget_bytes = int64_t{4096} << 20;
    int64_t owner_memory_bytes = memory_budget_bytes;
    ShaderFiles shaders = EmbeddedShaders();
    ShaderOptions shader_options;
  };

  static absl::StatusOr<std::unique_ptr<Gpu>> Start(Options options, Metrics& metrics);
  ~Gpu();

  // Blocks until the device has the commands and any downloads are in, one has failed, or the
  // caller cancels, which is noticed within a slice. Whatever has not run stays in `commands`.
  absl::Status Run(Commands& commands, const Caller& caller);

  // Later slices use these shaders.
  void ReplaceShaders(ShaderFiles files);

  // Blocks until the GPU thread has deleted the textures, which it does before its next slice.
  void Delete(std::deque<Texture>& textures);

  // Counts ReplaceShaders, which makes earlier results stale.
  int ShaderEdition() const { return shader_edition_; }

  // Counts the contexts that have been lost, and all textures with them.
  int Resets() const { return resets_; }
  // Not OK once a lost context could not be replaced. Nothing can be drawn then.
  absl::Status Health() const;

  const DeviceInfo& Info() const { return info_; }
  MemoryBudget& Memory() { return memory_; }

 private:
  struct Job {
    Commands& commands;
    const Caller& caller;
    std::promise<absl::Status> result;
    std::optional<Clock::time_point> waiting_since = Clock::now();
  };
  using Task = std::packaged_task<void()>;

  struct Context;

  Gpu(Options options, Metrics& metrics);

  absl::Status OpenContext();
  void Serve(const std::stop_token& stop);
  void RunNextSlice(std::unique_lock<std::mutex>& lock);
  void Do(Task task);

  Options options_;                   // Its shaders belong to the GPU thread.
  std::unique_ptr<Context> context_;  // GPU thread only.
  Metrics& metrics_;
  MemoryBudget memory_;
  DeviceInfo info_;
  std::atomic<int> shader_edition_ = 0;
  std::atomic<int> resets_ = 0;

  mutable std::mutex mutex_;
  absl::Status health_;
  std::condition_variable_any wake_;
  std::list<Job> jobs_;
  std::list<Task> tasks_;
  FairQueue turns_;
  Caller last_served_;  // GPU thread only.

  std::jthread thread_;  // Last, so that it stops first.
};

}  // namespace gasworks::gpu
