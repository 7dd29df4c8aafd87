#include "server/encoding/encoder_pool.h"

#include <pthread.h>

#include <algorithm>
#include <exception>
#include <list>
#include <stop_token>
#include <thread>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/sync/stoppable_lock.h"

namespace gasworks {
namespace {

class EncoderPool {
 public:
  // Never destroyed, as calls may still be encoding when the process exits.
  static EncoderPool& Get() {
    static auto* const kPool = new EncoderPool;
    return *kPool;
  }

  void Resize(int threads) {
    // A strip has too few tasks for more.
    constexpr unsigned kMostByDefault = 16;
    helpers_.clear();
    helpers_.resize((threads > 0
                         ? threads
                         : std::clamp(std::thread::hardware_concurrency(), 1U, kMostByDefault)) -
                    1);
    for (std::jthread& helper : helpers_)
      helper = std::jthread([this](const std::stop_token& stop) { Help(stop); });
  }

  int Threads() const { return static_cast<int>(helpers_.size()) + 1; }

  void Run(size_t count, absl::FunctionRef<void(size_t)> task) {
    Batch batch{task, count};
    const absl::MutexLock lock(&mutex_);
    open_.push_back(&batch);
    while (batch.started < count) RunOne(batch);
    const auto finished = [&] { return batch.finished == count; };
    mutex_.Await(absl::Condition(&finished));
    if (batch.exception) std::rethrow_exception(batch.exception);
  }

 private:
  // Lives on the stack of its Run, and is guarded by the pool's mutex.
  struct Batch {
    absl::FunctionRef<void(size_t)> task;
    size_t count;
    size_t started = 0;
    size_t finished = 0;
    std::exception_ptr exception;
  };

  EncoderPool() { Resize(0); }

  void Help(const std::stop_token& stop) {
    pthread_setname_np(pthread_self(), "encode");
    StoppableLock lock(&mutex_, stop);
    while (lock.Await([this]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) { return !open_.empty(); }))
      RunOne(*open_.front());
  }

  void RunOne(Batch& batch) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    const size_t index = batch.started++;
    // To the back, so that the helpers take turns between files.
    open_.remove(&batch);
    if (batch.started < batch.count) open_.push_back(&batch);
    mutex_.Unlock();
    std::exception_ptr exception;
    try {
      batch.task(index);
    } catch (...) {
      exception = std::current_exception();
    }
    mutex_.Lock();
    if (exception) batch.exception = exception;
    ++batch.finished;
  }

  absl::Mutex mutex_;
  std::list<Batch*> open_ ABSL_GUARDED_BY(mutex_);  // Those with tasks that nobody has started.
  std::vector<std::jthread> helpers_;
};

}  // namespace

void SetEncoderThreads(int threads) { EncoderPool::Get().Resize(threads); }

int EncoderThreads() { return EncoderPool::Get().Threads(); }

void InParallel(size_t count, absl::FunctionRef<void(size_t index)> task) {
  if (count == 1) task(0);
  if (count > 1) EncoderPool::Get().Run(count, task);
}

}  // namespace gasworks
