#include "server/gpu/gpu.h"

#include <pthread.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "proto/support/status.h"
#include "server/gpu/executor.h"
#include "server/sync/stop.h"
#include "server/sync/stoppable_lock.h"
#include "server/telemetry/log.h"

namespace gasworks::gpu {

struct Gpu::Context {
  Context(std::unique_ptr<Device> opened, Gpu& gpu)
      : device(std::move(opened)),
        executor(*device, gpu.compiler_, gpu.options_.shaders, gpu.options_.shader_options,
                 gpu.metrics_) {}

  std::unique_ptr<Device> device;
  Executor executor;
};

Gpu::Gpu(Options options, Metrics& metrics)
    : metrics_(metrics),
      prefetch_(options.prefetch),
      memory_(options.memory_budget_bytes, options.owner_memory_bytes, metrics),
      options_(std::move(options)),
      watchdog_(options_.timeout, metrics,
                [this, timeout = options_.timeout, on_hang = options_.on_hang] {
                  Fail(absl::UnavailableError(absl::StrCat("the GPU is hung: no response for ",
                                                           absl::ToDoubleSeconds(timeout),
                                                           " seconds (--gpu-timeout-seconds)")));
                  on_hang();
                }),
      thread_(std::bind_front(&Gpu::Serve, this)) {}

Gpu::~Gpu() = default;

absl::StatusOr<std::unique_ptr<Gpu>> Gpu::Start(Options options, Metrics& metrics) {
  std::unique_ptr<Gpu> gpu(new Gpu(std::move(options), metrics));
  gpu->started_.WaitForNotification();
  RETURN_IF_ERROR(gpu->Health());
  metrics.RecordDevice({{"renderer", gpu->info_.renderer},
                        {"driver", gpu->info_.gl_version},
                        {"shader_stage", NameOf(gpu->stage_)},
                        {"software", gpu->info_.software ? "true" : "false"}});
  return gpu;
}

absl::Status Gpu::Health() const {
  const absl::MutexLock lock(&mutex_);
  return health_;
}

void Gpu::Fail(const absl::Status& why) {
  Log(Severity::kError, why.message());
  {
    const absl::MutexLock lock(&mutex_);
    health_.Update(why);
  }
  failed_.request_stop();
}

absl::Status Gpu::Run(Commands& commands, const Caller& caller) {
  if (commands.queue.empty() || !commands.damage.ok()) return commands.damage;
  RETURN_IF_ERROR(caller.StillWaiting());
  metrics_.gpu_queue_depth.Increment();
  {
    std::stop_source give_up;
    const std::stop_callback on_cancel(caller.stop, [&] { give_up.request_stop(); });
    const std::stop_callback on_failure(failed_.get_token(), [&] { give_up.request_stop(); });
    compiler_.Await(commands, give_up.get_token());
  }
  Job job{commands, caller};
  StoppableLock lock(&mutex_, caller.stop);
  jobs_.push_back(&job);
  lock.Await([&]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) { return job.result || !health_.ok(); });
  jobs_.remove(&job);
  // Even if the driver is hung, as it may yet write to the caller's memory.
  const auto released = [&]() ABSL_NO_THREAD_SAFETY_ANALYSIS { return running_ != &job; };
  mutex_.Await(absl::Condition(&released));
  metrics_.gpu_queue_depth.Decrement();
  return job.result.value_or(health_.ok() ? caller.StillWaiting() : health_);
}

void Gpu::ReplaceShaders(ShaderFiles files) {
  const absl::MutexLock lock(&mutex_);
  new_shaders_ = std::move(files);
  ++shader_generation_;
}

void Gpu::Delete(std::deque<Texture> textures) {
  if (textures.empty()) return;
  const absl::MutexLock lock(&mutex_);
  to_delete_.push_back(std::move(textures));
}

void Gpu::Serve(const std::stop_token& stop) {
  pthread_setname_np(pthread_self(), "gpu");
  {
    const absl::Status opened = OpenContext();
    const absl::MutexLock lock(&mutex_);
    health_.Update(opened);
  }
  started_.Notify();
  while (AwaitWork(stop)) {
    Job* job = PickJob();
    // After the pick, so that no job runs before a change that was asked for ahead of it.
    ApplyPendingChanges();
    if (job == nullptr) continue;
    const absl::Status status = RunSlice(*job);
    const bool context_lost = context_->executor.ContextSpoiled();
    if (context_lost) {
      Log(Severity::kError, absl::StrCat("replacing the GPU's context: ", status.message()));
      metrics_.gpu_resets.Increment();
      ++resets_;
    }
    EndSlice(*job, status);
    if (!context_lost) continue;
    if (const absl::Status reopened = ReopenContext(stop); !reopened.ok())
      Fail(absl::UnavailableError(absl::StrCat("the GPU is gone: ", reopened.message())));
  }
  ApplyPendingChanges();
  context_.reset();
}

bool Gpu::AwaitWork(const std::stop_token& stop) {
  StoppableLock lock(&mutex_, stop);
  return lock.Await([this]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) {
    return (health_.ok() && !jobs_.empty()) || !to_delete_.empty();
  });
}

absl::Status Gpu::OpenContext() {
  // The first time, it is not yet known what kind of driver there is.
  const Watchdog::Scope watched(watchdog_, info_.software || resets_ == 0);
  context_.reset();
  ++thread_context.number;
  ASSIGN_OR_RETURN(std::unique_ptr<Device> device, Device::Open(options_.device));
  const bool software = device->Info().software;
  if (software && resets_ > 0 && !info_.software)
    return absl::FailedPreconditionError("only a software renderer is left");
  std::optional<ShaderStage>& stage = options_.shader_options.stage;
  if (resets_ == 0) {
    info_ = device->Info();
    stage_ = stage.emplace(stage.value_or(StageSuitedTo(info_.renderer)));
  }
  context_ = std::make_unique<Context>(std::move(device), *this);
  return absl::OkStatus();
}

// A driver gives out no context until it has finished resetting its device. Jobs wait meanwhile.
absl::Status Gpu::ReopenContext(const std::stop_token& stop) {
  constexpr absl::Duration kFirstDelay = absl::Milliseconds(100);
  constexpr absl::Duration kLongestDelay = absl::Seconds(5);
  absl::Duration time_left = options_.timeout;
  for (absl::Duration delay = kFirstDelay;; delay = std::min(2 * delay, kLongestDelay)) {
    absl::Status opened = OpenContext();
    if (opened.ok() || time_left <= absl::ZeroDuration()) return opened;
    delay = std::min(delay, time_left);
    Log(Severity::kWarning, absl::StrCat("no new context yet, so trying again in ",
                                         absl::FormatDuration(delay), ": ", opened.message()));
    if (!SleepFor(delay, stop)) return opened;
    time_left -= delay;
  }
}

void Gpu::ApplyPendingChanges() {
  absl::ReleasableMutexLock lock(&mutex_);
  std::list<std::deque<Texture>> textures = std::exchange(to_delete_, {});
  std::optional<ShaderFiles> shaders = std::exchange(new_shaders_, std::nullopt);
  lock.Release();  // The driver takes locks of its own, and may wait for the device.
  const Watchdog::Scope watched(watchdog_, info_.software);
  textures.clear();
  if (!shaders) return;
  options_.shaders = *std::move(shaders);
  if (context_) context_->executor.SetShaders(options_.shaders);
}

Gpu::Job* Gpu::PickJob() {
  const absl::MutexLock lock(&mutex_);
  if (!health_.ok() || jobs_.empty()) return nullptr;
  std::vector<Job*> ready(jobs_.begin(), jobs_.end());
  if (ready.size() > 1) std::erase(ready, just_yielded_);
  std::vector<const Caller*> waiting;
  waiting.reserve(ready.size());
  for (const Job* job : ready) waiting.push_back(&job->caller);
  Job* job = ready[fair_queue_.Pick(waiting)];
  running_ = job;
  return job;
}

absl::Status Gpu::RunSlice(Job& job) {
  const Watchdog::Scope watched(watchdog_, info_.software);
  const auto charge = [this](const Caller& caller, Clock::time_point start) {
    const double seconds = SecondsSince(start);
    metrics_.gpu_busy_seconds.Increment(seconds);
    metrics_.ChargeOwner(caller.owner, seconds);
    fair_queue_.Charge(caller, seconds);
    return seconds;
  };
  if (job.caller.client != last_served_.client) {
    // Or this client would pay for the work that the last one left on the device.
    const Clock::time_point handover = Clock::now();
    context_->executor.CatchUp();
    charge(last_served_, handover);
  }
  last_served_ = job.caller;
  if (const auto since = std::exchange(job.waiting_since, std::nullopt))
    metrics_.gpu_queue_wait_seconds.Observe(SecondsSince(*since));
  const Clock::time_point start = Clock::now();
  absl::Status status = context_->executor.RunSlice(job.commands);
  metrics_.gpu_slice_seconds.Observe(charge(job.caller, start));
  return status;
}

void Gpu::EndSlice(Job& job, const absl::Status& status) {
  const absl::MutexLock lock(&mutex_);
  running_ = nullptr;
  just_yielded_ = job.commands.cursor.yielded ? &job : nullptr;
  const bool still_wanted = jobs_.remove(&job) > 0;
  if (!status.ok() || job.commands.queue.empty()) {
    job.result = status;
  } else if (still_wanted) {
    jobs_.push_back(&job);  // At the back, so that a client's own calls alternate too.
  }
}

}  // namespace gasworks::gpu
