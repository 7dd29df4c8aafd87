#pragma once

#include <cstdint>
#include <list>
#include <memory>
#include <optional>
#include <string>

#include "absl/base/thread_annotations.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "server/render/pass_cache.h"
#include "server/render/simulation.h"

namespace gasworks {

// Simulated planets, by owner, recipe and step, kept so that further pictures of them need not
// start again. Those that nobody uses stay within Limits::warm_mib, least recently used first out,
// and give way whenever the memory budget runs short. Every recipe here is resolved. Thread-safe.
class WarmPlanets {
  struct Entry;

 public:
  // What pictures are drawn from. Valid for the life of its lease.
  struct View {
    Surface surface;
    PassCache* pass_cache = nullptr;
  };

  // One caller's use of a planet at one step, which all who hold a lease on it share. If they all
  // leave before it has got there, it is dropped.
  class Lease {
   public:
    Lease(WarmPlanets& planets, Entry& entry) : planets_(planets), entry_(entry) {}
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;
    ~Lease() { planets_.Release(entry_); }

    // Unset if it would take work.
    std::optional<View> ReadyView(const SurfaceOptions& options) const;
    // Simulates whatever is still missing, in turns with the other holders.
    absl::StatusOr<View> AwaitView(const v1::Recipe& recipe, const SurfaceOptions& options,
                                   const Caller& caller, const Simulation::Progress& progress);

   private:
    WarmPlanets& planets_;
    Entry& entry_;
  };

  explicit WarmPlanets(const Backend& backend);
  ~WarmPlanets();

  // At the recipe's step. Does no work.
  std::unique_ptr<Lease> Acquire(const v1::Recipe& recipe, const Caller& caller);

  // A planet for the caller alone, at the latest kept step up to the recipe's, or else at its
  // start.
  absl::StatusOr<std::unique_ptr<Simulation>> Nearest(const v1::Recipe& recipe,
                                                      const Caller& caller);
  // Takes back such a planet, at whatever step it has reached.
  void Keep(const v1::Recipe& recipe, const Caller& caller, std::unique_ptr<Simulation> simulation);

 private:
  using Entries = std::list<Entry>;

  std::string KeyOf(v1::Recipe recipe, const Caller& caller) const;
  Entry& Hold(const std::string& key, int64_t step, const std::string& owner)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Release(Entry& entry);
  // See MemoryBudget::Reclaim.
  bool Reclaim(const std::string& owner);
  // Returns the bytes of the planets that nobody uses.
  int64_t PublishIdleBytes() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const Backend& backend_;
  absl::Mutex mutex_;
  Entries entries_ ABSL_GUARDED_BY(mutex_);  // Least recently used first.
};

}  // namespace gasworks
