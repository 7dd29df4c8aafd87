#include "server/gpu/compiler.h"

#include <glad/gl.h>
#include <pthread.h>

#include <algorithm>
#include <utility>
#include <variant>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "proto/support/status.h"
#include "server/gpu/rehearsal.h"
#include "server/sync/stoppable_lock.h"

namespace gasworks::gpu {
namespace {

// A planet has only a few large programs.
constexpr unsigned kMostCompilers = 4;

std::string ProgramKey(const char* vertex_file, const Shader& fragment) {
  return absl::StrCat(vertex_file, " ", absl::StrJoin(fragment.files, " "), " ",
                      absl::StrJoin(fragment.defines, " ", absl::PairFormatter("=")));
}

}  // namespace

void Compiler::Attach(const Device& device, ShaderFiles files, bool relay_uniforms) {
  {
    const absl::MutexLock lock(&mutex_);
    files_ = std::make_shared<ShaderFiles>(std::move(files));
    relay_uniforms_ = relay_uniforms;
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
  files_ = nullptr;
  queue_.clear();
  pending_.clear();
}

void Compiler::SetFiles(ShaderFiles files) {
  Detach();
  absl::ReleasableMutexLock lock(&mutex_);
  const bool relay = relay_uniforms_;
  lock.Release();
  Attach(*device_, std::move(files), relay);
}

absl::StatusOr<const Program*> Compiler::Get(const char* vertex_file, const Shader& fragment) {
  const std::string key = ProgramKey(vertex_file, fragment);
  absl::ReleasableMutexLock looking(&mutex_);
  if (const auto known = linked_.find(key); known != linked_.end()) return &known->second;
  const std::shared_ptr<const ShaderFiles> files = files_;
  const bool relay = relay_uniforms_;
  looking.Release();
  ASSIGN_OR_RETURN(Program program, LinkProgram(vertex_file, fragment, *files, relay));
  const absl::MutexLock lock(&mutex_);
  return &linked_.try_emplace(key, std::move(program)).first->second;
}

void Compiler::Prefetch(const std::vector<ProgramUse>& uses) {
  const absl::MutexLock lock(&mutex_);
  for (const ProgramUse& use : uses) {
    const std::string key = ProgramKey(use.vertex_file, use.shader);
    if (Lacks(key) && pending_.insert(key).second) queue_.push_back({key, use});
  }
}

void Compiler::Await(const Commands& commands, const std::stop_token& stop) {
  StoppableLock lock(&mutex_, stop);
  std::set<std::string> keys;
  const auto enqueue = [&](const auto& command) ABSL_NO_THREAD_SAFETY_ANALYSIS {
    if constexpr (requires { command.shader; }) {
      const std::string key = ProgramKey(VertexFileOf(command), command.shader);
      if (!Lacks(key)) return;
      if (pending_.insert(key).second) queue_.push_back({key, UseOf(command)});
      keys.insert(key);
    }
  };
  for (const Command& command : commands.queue) std::visit(enqueue, command);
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
    std::shared_ptr<const ShaderFiles> files;
    bool relay = false;
    {
      StoppableLock lock(&mutex_, stop);
      lock.Await([this]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) { return !queue_.empty(); });
      if (stop.stop_requested()) return;
      order = std::move(queue_.front());
      queue_.pop_front();
      files = files_;
      relay = relay_uniforms_;
    }
    const Watchdog::Scope watched(watchdog_, device.Info().software);
    if (context == nullptr) context = device.Share();
    absl::StatusOr<Program> program = absl::UnavailableError("no context");
    if (context != nullptr) {
      program = LinkProgram(order.use.vertex_file, order.use.shader, *files, relay);
      if (program.ok()) Rehearse(*program, order.use);
      glFinish();  // Only then may another context use it.
    }
    const absl::MutexLock lock(&mutex_);
    if (program.ok()) linked_.try_emplace(order.key, *std::move(program));
    pending_.erase(order.key);
  }
}

}  // namespace gasworks::gpu
