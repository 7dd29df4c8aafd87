#include "server/gpu/compiler.h"

#include <glad/gl.h>
#include <pthread.h>

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "proto/support/status.h"
#include "server/gpu/rehearsal.h"
#include "server/sync/stoppable_lock.h"

namespace gasworks::gpu {
namespace {

// A planet has only a few large programs.
constexpr unsigned kMostCompilers = 4;

// A compute shader's text depends on whether its target is a cubemap.
std::string ProgramKey(const ProgramUse& use) {
  return absl::StrCat(use.vertex_file, " ", use.targets.front().faces, " ",
                      absl::StrJoin(use.shader.files, " "), " ",
                      absl::StrJoin(use.shader.defines, " ", absl::PairFormatter("=")));
}

}  // namespace

void Compiler::Attach(const Device& device, LinkOptions options) {
  {
    const absl::MutexLock lock(&mutex_);
    options_ = std::make_shared<LinkOptions>(std::move(options));
  }
  device_ = &device;
  workers_.resize(std::clamp(std::thread::hardware_concurrency(), 1U, kMostCompilers));
  for (std::jthread& worker : workers_) {
    worker = std::jthread([this, &device, number = thread_context.number](
                              const std::stop_token& stop) { Work(stop, device, number); });
  }
}

// The workers' contexts go first: Mesa crashes if one of them is the last to hold a deleted
// program.
void Compiler::Detach() {
  for (std::jthread& worker : workers_) worker.request_stop();
  workers_.clear();
  std::map<std::string, Program> forgotten;  // Outlives the lock, as the driver has its own.
  const absl::MutexLock lock(&mutex_);
  forgotten.swap(linked_);
  options_ = nullptr;
  queue_.clear();
  pending_.clear();
}

void Compiler::SetFiles(ShaderFiles files) {
  absl::ReleasableMutexLock lock(&mutex_);
  LinkOptions options = *options_;
  lock.Release();
  options.files = std::move(files);
  Detach();
  Attach(*device_, std::move(options));
}

absl::StatusOr<const Program*> Compiler::Get(const ProgramUse& use) {
  const std::string key = ProgramKey(use);
  absl::ReleasableMutexLock looking(&mutex_);
  if (const auto known = linked_.find(key); known != linked_.end()) return &known->second;
  const std::shared_ptr<const LinkOptions> options = options_;
  looking.Release();
  ASSIGN_OR_RETURN(Program program, LinkProgram(use, *options));
  const absl::MutexLock lock(&mutex_);
  return &linked_.try_emplace(key, std::move(program)).first->second;
}

void Compiler::Prefetch(const std::vector<ProgramUse>& uses) {
  const absl::MutexLock lock(&mutex_);
  for (const ProgramUse& use : uses) {
    const std::string key = ProgramKey(use);
    if (Lacks(key) && pending_.insert(key).second) queue_.push_back({key, use});
  }
}

void Compiler::Await(const Commands& commands, const std::stop_token& stop) {
  std::vector<ProgramUse> uses;
  AppendUses(commands, uses);
  Prefetch(uses);
  std::set<std::string> keys;
  for (const ProgramUse& use : uses) keys.insert(ProgramKey(use));
  StoppableLock lock(&mutex_, stop);
  std::stable_partition(queue_.begin(), queue_.end(),
                        [&](const Order& order) { return keys.contains(order.key); });
  lock.Await([&]() ABSL_NO_THREAD_SAFETY_ANALYSIS {
    return std::ranges::none_of(
        keys, [this](const std::string& key)
                  ABSL_NO_THREAD_SAFETY_ANALYSIS { return pending_.contains(key); });
  });
}

// Whatever fails here is left to Get.
void Compiler::Work(const std::stop_token& stop, const Device& device, int context_number) {
  pthread_setname_np(pthread_self(), "compile");
  thread_context.number = context_number;
  std::unique_ptr<Device> context;
  while (true) {
    Order order;
    std::shared_ptr<const LinkOptions> options;
    {
      StoppableLock lock(&mutex_, stop);
      lock.Await([this]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) { return !queue_.empty(); });
      if (stop.stop_requested()) return;
      order = std::move(queue_.front());
      queue_.pop_front();
      options = options_;
    }
    const Watchdog::Scope watched(watchdog_, device.Info().software);
    if (context == nullptr) context = device.Share();
    absl::StatusOr<Program> program = absl::UnavailableError("no context");
    if (context != nullptr) {
      program = LinkProgram(order.use, *options);
      if (program.ok()) Rehearse(*program, order.use);
      glFinish();  // Only then may another context use it.
    }
    const absl::MutexLock lock(&mutex_);
    if (program.ok()) linked_.try_emplace(order.key, *std::move(program));
    pending_.erase(order.key);
  }
}

}  // namespace gasworks::gpu
