#include "server/render/warm_planets.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "proto/support/checksum.h"
#include "proto/support/status.h"
#include "server/planet/generator.h"
#include "server/sync/fair_mutex.h"

namespace gasworks {
namespace {

// Some take next to no GPU memory, but each holds its recipe.
constexpr size_t kMostWarmPlanets = 64;

}  // namespace

struct WarmPlanets::Entry {
  struct KeptView {
    Surface surface;
    PassCache pass_cache;
  };

  Entry(std::string its_key, int64_t its_step, std::string its_owner)
      : key(std::move(its_key)), step(its_step), owner(std::move(its_owner)) {}

  int64_t Bytes() const {
    int64_t bytes = planet_bytes;
    for (const auto& [options, view] : views) bytes += view.pass_cache.Bytes();
    return bytes;
  }

  bool DropUnusedPass() {
    return std::ranges::any_of(views, [](auto& one) { return one.second.pass_cache.DropUnused(); });
  }

  const std::string key;
  const int64_t step;
  const std::string owner;

  // Taken before the cache's mutex, and before that of an earlier step.
  FairMutex turn;
  // For whoever has the turn, or for the cache while there are no holders.
  std::unique_ptr<Simulation> simulation;

  // Guarded by the cache's mutex.
  int holders = 0;
  bool arrived = false;  // At its step.
  int64_t planet_bytes = 0;
  std::map<SurfaceOptions, KeptView> views;
};

WarmPlanets::WarmPlanets(const Backend& backend) : backend_(backend) {
  backend_.gpu.Memory().SetCache([this](const std::string& owner) { return Reclaim(owner); });
}

WarmPlanets::~WarmPlanets() {
  backend_.gpu.Memory().SetCache(nullptr);
  backend_.gpu.Memory().SetCachedBytes(0);
}

// Planets of a lost context or of older shaders are never asked for again, and so age out.
std::string WarmPlanets::KeyOf(v1::Recipe recipe, const Caller& caller) const {
  recipe.clear_steps();
  return absl::StrCat(backend_.gpu.Resets(), ":", backend_.gpu.ShaderGeneration(), ":",
                      Sha256Hex(recipe.SerializeAsString()), ":", caller.owner);
}

WarmPlanets::Entry& WarmPlanets::Hold(const std::string& key, int64_t step,
                                      const std::string& owner) {
  auto entry = std::ranges::find_if(
      entries_, [&](const Entry& one) { return one.step == step && one.key == key; });
  if (entry == entries_.end()) entry = entries_.emplace(entries_.end(), key, step, owner);
  entries_.splice(entries_.end(), entries_, entry);
  ++entry->holders;
  PublishIdleBytes();
  return *entry;
}

std::unique_ptr<WarmPlanets::Lease> WarmPlanets::Acquire(const v1::Recipe& recipe,
                                                         const Caller& caller) {
  const std::string key = KeyOf(recipe, caller);
  const absl::MutexLock lock(&mutex_);
  return std::make_unique<Lease>(*this,
                                 Hold(key, static_cast<int64_t>(recipe.steps()), caller.owner));
}

void WarmPlanets::Release(Entry& entry) {
  const absl::MutexLock lock(&mutex_);
  if (--entry.holders > 0) return;
  const int64_t capacity = int64_t{backend_.limits.warm_mib} << 20;
  while (entry.Bytes() > capacity && entry.DropUnusedPass()) {
  }
  if (!entry.arrived || !entry.simulation->Usable() || entry.Bytes() >= capacity)
    entries_.remove_if([&](const Entry& one) { return &one == &entry; });
  for (auto oldest = entries_.begin();
       (PublishIdleBytes() > capacity || entries_.size() > kMostWarmPlanets) &&
       oldest != entries_.end();)
    oldest = oldest->holders == 0 ? entries_.erase(oldest) : std::next(oldest);
}

bool WarmPlanets::Reclaim(const std::string& owner) {
  const absl::MutexLock lock(&mutex_);
  const auto owned = [&](const Entry& entry) { return owner.empty() || entry.owner == owner; };
  const auto idle = std::ranges::find_if(
      entries_, [&](const Entry& entry) { return entry.holders == 0 && owned(entry); });
  if (idle == entries_.end()) {
    return std::ranges::any_of(
        entries_, [&](Entry& entry) { return owned(entry) && entry.DropUnusedPass(); });
  }
  entries_.erase(idle);
  PublishIdleBytes();
  return true;
}

int64_t WarmPlanets::PublishIdleBytes() {
  int64_t bytes = 0;
  for (const Entry& entry : entries_) bytes += entry.holders == 0 ? entry.Bytes() : 0;
  backend_.gpu.Memory().SetCachedBytes(bytes);
  return bytes;
}

absl::StatusOr<std::unique_ptr<Simulation>> WarmPlanets::Nearest(const v1::Recipe& recipe,
                                                                 const Caller& caller) {
  const std::string key = KeyOf(recipe, caller);
  const bool simulated = GeneratorFor(recipe).TraitsOf(recipe).simulated;
  std::optional<Lease> lease;
  Entry* nearest = nullptr;
  {
    const absl::MutexLock lock(&mutex_);
    for (Entry& entry : entries_) {
      if (entry.arrived && entry.key == key && std::cmp_less_equal(entry.step, recipe.steps()) &&
          (nearest == nullptr || entry.step > nearest->step))
        nearest = &entry;
    }
    // All the work of such a planet is in making it, so a copy would save nothing.
    if (nearest != nullptr && !simulated && nearest->holders == 0) {
      std::unique_ptr<Simulation> taken = std::move(nearest->simulation);
      entries_.remove_if([&](const Entry& one) { return &one == nearest; });
      PublishIdleBytes();
      return taken;
    }
    if (nearest != nullptr && simulated)
      lease.emplace(*this, Hold(key, nearest->step, caller.owner));
  }
  if (lease) {
    if (!nearest->turn.Lock(caller.stop)) return caller.StillWaiting();
    const FairMutex::Unlocker unlocker(&nearest->turn);
    absl::StatusOr<std::unique_ptr<Simulation>> copy = nearest->simulation->Copy(recipe, caller);
    // With room for only one planet, the kept one gives way below.
    if (!absl::IsResourceExhausted(copy.status())) return copy;
  }
  lease.reset();
  return Simulation::Make(backend_, recipe, caller);
}

void WarmPlanets::Keep(const v1::Recipe& recipe, const Caller& caller,
                       std::unique_ptr<Simulation> simulation) {
  const std::string key = KeyOf(recipe, caller);
  std::optional<Lease> lease;  // Its end makes room.
  const absl::MutexLock lock(&mutex_);
  Entry& entry = Hold(key, simulation->Step(), caller.owner);
  lease.emplace(*this, entry);
  if (entry.holders > 1 || entry.simulation != nullptr) return;
  entry.planet_bytes = simulation->Bytes();
  entry.simulation = std::move(simulation);
  entry.arrived = true;
}

std::optional<WarmPlanets::View> WarmPlanets::Lease::ReadyView(
    const SurfaceOptions& options) const {
  const absl::MutexLock lock(&planets_.mutex_);
  const auto view = entry_.views.find(options);
  if (view == entry_.views.end()) return std::nullopt;
  return View{view->second.surface, &view->second.pass_cache};
}

absl::StatusOr<WarmPlanets::View> WarmPlanets::Lease::AwaitView(
    const v1::Recipe& recipe, const SurfaceOptions& options, const Caller& caller,
    const Simulation::Progress& progress) {
  std::optional<int64_t> first;
  // One turn's work. Progress is reported between turns, as a slow client may block that.
  const auto take_turn = [&]() -> absl::StatusOr<double> {
    if (!entry_.turn.Lock(caller.stop)) return caller.StillWaiting();
    const FairMutex::Unlocker unlocker(&entry_.turn);
    if (ReadyView(options)) return 1;
    std::unique_ptr<Simulation>& simulation = entry_.simulation;
    if (simulation == nullptr) {
      ASSIGN_OR_RETURN(simulation, planets_.Nearest(recipe, caller));
    }
    if (simulation->Step() < entry_.step) {
      const int64_t from = *(first = first.value_or(simulation->Step()));
      RETURN_IF_ERROR(simulation->AdvanceToward(entry_.step, caller));
      return static_cast<double>(simulation->Step() - from) /
             static_cast<double>(entry_.step - from);
    }
    absl::StatusOr<Surface> surface = simulation->CurrentSurface(caller, options);
    const absl::MutexLock lock(&planets_.mutex_);
    entry_.planet_bytes = simulation->Bytes();
    RETURN_IF_ERROR(surface.status());
    entry_.views[options].surface = *std::move(surface);
    entry_.arrived = true;
    return 1;
  };
  while (true) {
    if (std::optional<View> view = ReadyView(options)) {
      RETURN_IF_ERROR(progress(1));
      return *std::move(view);
    }
    ASSIGN_OR_RETURN(const double fraction, take_turn());
    RETURN_IF_ERROR(progress(fraction));
  }
}

}  // namespace gasworks
