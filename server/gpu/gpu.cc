#include "server/gpu/gpu.h"

#include "proto/support/status.h"
#include "server/gpu/executor.h"
#include "server/telemetry/log.h"

namespace gasworks::gpu {

struct Gpu::Context {
  std::unique_ptr<Device> device;
  Executor executor;
};

Gpu::Gpu(Options options, Metrics& metrics)
    : options_(std::move(options)),
      metrics_(metrics),
      memory_(options_.memory_budget_bytes, options_.owner_memory_bytes, metrics),
      thread_([this](const std::stop_token& stop) { Serve(stop); }) {}

Gpu::~Gpu() = default;

absl::StatusOr<std::unique_ptr<Gpu>> Gpu::Start(Options options, Metrics& metrics) {
  std::unique_ptr<Gpu> gpu(new Gpu(std::move(options), metrics));
  absl::Status opened;
  gpu->Do(Task([&] {
    opened = gpu->OpenContext();
    if (opened.ok()) gpu->info_ = gpu->context_->device->Info();
  }));
  RETURN_IF_ERROR(opened);
  metrics.RecordDevice(gpu->info_.renderer, gpu->info_.software);
  return gpu;
}

absl::Status Gpu::OpenContext() {
  context_.reset();
  ++thread_context.number;
  ASSIGN_OR_RETURN(std::unique_ptr<Device> device, Device::Open(options_.device));
  const bool software = device->Info().software;
  if (software && resets_ > 0 && !info_.software)
    return absl::FailedPreconditionError("only a software renderer is left");
  context_.reset(new Context{std::move(device),
                             {options_.shaders, options_.shader_options, software, metrics_}});
  return absl::OkStatus();
}

absl::Status Gpu::Health() const {
  const std::lock_guard lock(mutex_);
  return health_;
}

absl::Status Gpu::Run(Commands& commands, const Caller& caller) {
  if (commands.queue.empty() || !commands.damage.ok()) return commands.damage;
  std::unique_lock lock(mutex_);
  jobs_.push_back({commands, caller, {}});
  std::future<absl::Status> result = jobs_.back().result.get_future();
  lock.unlock();
  wake_.notify_one();
  return result.get();
}

void Gpu::ReplaceShaders(ShaderFiles files) {
  Do(Task([&] {
    options_.shaders = std::move(files);
    if (context_) context_->executor.SetShaders(options_.shaders);
  }));
  ++shader_edition_;
}

void Gpu::Delete(std::deque<Texture>& textures) {
  if (!textures.empty()) Do(Task([&] { textures.clear(); }));
}

void Gpu::Do(Task task) {
  const std::future<void> done = task.get_future();
  {
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
  }
  wake_.notify_one();
  done.wait();
}

void Gpu::Serve(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (wake_.wait(lock, stop, [this] { return !jobs_.empty() || !tasks_.empty(); })) {
    std::list<Task> tasks = std::exchange(tasks_, {});
    lock.unlock();  // The driver takes locks of its own, and may wait for the device.
    for (Task& task : tasks) task();
    tasks.clear();
    lock.lock();
    jobs_.remove_if([this](Job& job) {
      const absl::Status status = health_.ok() ? job.caller.StillWaiting() : health_;
      if (!status.ok()) job.result.set_value(status);
      return !status.ok();
    });
    if (!jobs_.empty()) RunNextSlice(lock);
    metrics_.gpu_queue_depth.Set(static_cast<double>(jobs_.size()));
  }
  context_.reset();
}

void Gpu::RunNextSlice(std::unique_lock<std::mutex>& lock) {
  std::vector<const Caller*> waiting;
  for (const Job& job : jobs_) waiting.push_back(&job.caller);
  const auto job = std::next(jobs_.begin(), static_cast<ptrdiff_t>(turns_.Pick(waiting)));

  lock.unlock();
  if (job->caller.client != last_served_.client) {
    // Or this client would pay for the work that the last one left on the device.
    const Clock::time_point handover = Clock::now();
    context_->executor.CatchUp();
    metrics_.gpu_busy_seconds.Increment(SecondsSince(handover));
    turns_.Charge(last_served_, SecondsSince(handover));
  }
  last_served_ = job->caller;
  const Clock::time_point start = Clock::now();
  if (const auto since = std::exchange(job->waiting_since, std::nullopt))
    metrics_.gpu_queue_wait_seconds.Observe(SecondsSince(*since));
  const absl::Status status = context_->executor.RunSlice(job->commands);
  const double seconds = SecondsSince(start);
  metrics_.gpu_busy_seconds.Increment(seconds);
  metrics_.gpu_slice_seconds.Observe(seconds);
  absl::Status reopened;
  if (context_->executor.ContextSpoiled()) {
    Log(Severity::kError, absl::StrCat("replacing the GPU's context: ", status.message()));
    metrics_.gpu_resets.Increment();
    ++resets_;
    reopened = OpenContext();
  }
  lock.lock();
  if (!reopened.ok())
    health_ = absl::UnavailableError(absl::StrCat("the GPU is gone: ", reopened.message()));

  turns_.Charge(job->caller, seconds);
  if (status.ok() && !job->commands.queue.empty()) {
    jobs_.splice(jobs_.end(), jobs_, job);  // A client's own calls take turns too.
  } else {
    job->result.set_value(status);
    jobs_.erase(job);
  }
}

}  // namespace gasworks::gpu
