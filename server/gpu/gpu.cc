#include "server/gpu/gpu.h"

#include "proto/support/status.h"
#include "server/gpu/executor.h"

namespace gasworks::gpu {
namespace {

// Texture reads in a slice. Two cores of llvmpipe manage about 200 million a second, and a small
// data-centre GPU is rated for a few hundred times that.
constexpr int64_t kSoftwareSliceCost = 4'000'000;
constexpr int64_t kHardwareSliceCost = 1'000'000'000;

}  // namespace

Gpu::Gpu(int64_t memory_budget_bytes, Metrics& metrics)
    : metrics_(metrics), memory_(memory_budget_bytes, metrics) {}

absl::StatusOr<std::unique_ptr<Gpu>> Gpu::Start(Options options, Metrics& metrics) {
  std::unique_ptr<Gpu> gpu(new Gpu(options.memory_budget_bytes, metrics));
  std::promise<absl::StatusOr<DeviceInfo>> promise;
  auto opened = promise.get_future();
  gpu->thread_ = std::jthread([self = gpu.get(), options = std::move(options),
                               promise = std::move(promise)](const std::stop_token& stop) mutable {
    const auto device = Device::Open(options.device);
    if (!device.ok()) return promise.set_value(device.status());
    const DeviceInfo& info = (*device)->Info();
    Executor executor(std::move(options.shaders),
                      info.software ? kSoftwareSliceCost : kHardwareSliceCost);
    promise.set_value(info);
    self->Serve(stop, executor);
  });
  ASSIGN_OR_RETURN(gpu->info_, opened.get());
  metrics.RecordDevice(gpu->info_.renderer, gpu->info_.software);
  return gpu;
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
  Do(Chore([&](Executor& executor) { executor.SetShaders(std::move(files)); }));
  ++shader_edition_;
}

void Gpu::Delete(std::deque<Texture>& textures) {
  Do(Chore([&](Executor&) { textures.clear(); }));
}

void Gpu::Do(Chore chore) {
  const std::future<void> done = chore.get_future();
  {
    const std::lock_guard lock(mutex_);
    chores_.push_back(std::move(chore));
  }
  wake_.notify_one();
  done.wait();
}

void Gpu::Serve(const std::stop_token& stop, Executor& executor) {
  std::unique_lock lock(mutex_);
  while (wake_.wait(lock, stop, [this] { return !jobs_.empty() || !chores_.empty(); })) {
    for (Chore& chore : chores_) chore(executor);
    chores_.clear();
    jobs_.remove_if([](Job& job) {
      const absl::Status status = job.caller.StillWaiting();
      if (!status.ok()) job.result.set_value(status);
      return !status.ok();
    });
    if (!jobs_.empty()) RunNextSlice(lock, executor);
    metrics_.gpu_queue_depth.Set(static_cast<double>(jobs_.size()));
  }
}

void Gpu::RunNextSlice(std::unique_lock<std::mutex>& lock, Executor& executor) {
  std::vector<const Caller*> waiting;
  for (const Job& job : jobs_) waiting.push_back(&job.caller);
  const auto job = std::next(jobs_.begin(), static_cast<ptrdiff_t>(turns_.Pick(waiting)));

  lock.unlock();
  const Clock::time_point start = Clock::now();
  const absl::Status status = executor.RunSlice(job->commands);
  const double seconds = SecondsSince(start);
  metrics_.gpu_busy_seconds.Increment(seconds);
  metrics_.gpu_slice_seconds.Observe(seconds);
  lock.lock();

  turns_.Charge(job->caller, seconds);
  if (status.ok() && !job->commands.queue.empty()) {
    jobs_.splice(jobs_.end(), jobs_, job);  // A client's own calls take turns too.
  } else {
    job->result.set_value(status);
    jobs_.erase(job);
  }
}

}  // namespace gasworks::gpu
