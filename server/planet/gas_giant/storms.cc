#include "server/planet/gas_giant/storms.h"

#include <algorithm>
#include <glm/common.hpp>

#include "absl/strings/str_format.h"
#include "server/planet/gas_giant/poles.h"
#include "server/planet/gas_giant/units.h"
#include "server/planet/sphere.h"
#include "server/recipe/schema.h"

namespace gasworks::gas_giant {
namespace {

// Chains within a population could otherwise ask for twelve thousand.
constexpr size_t kMaxSeededStorms = 500;

v1::Population::Family DefaultFamily() {
  v1::Population::Family family;
  family.set_spread(65);
  family.mutable_storm()->set_latitude(0);
  family.mutable_storm()->set_radius(0.8);
  family.mutable_storm()->set_lifetime(3000);
  Complete(family).IgnoreError();  // These values are in range.
  return family;
}

// One member of a family or a chain.
v1::Storm Varied(v1::Storm storm, double spread, double variety, const SeededRandom& random) {
  const auto factor = [&](const char* name, double range) {
    return std::exp2(variety * range * random[name].Uniform(-1, 1));
  };
  storm.set_latitude(
      std::clamp(storm.latitude() + spread * random["latitude"].Uniform(-1, 1), -90.0, 90.0));
  storm.set_radius(std::clamp(storm.radius() * factor("radius", 1.2), 0.2, 20.0));
  storm.set_aspect(storm.aspect() * factor("aspect", 0.6));
  storm.set_opacity(storm.opacity() * (1 - variety * random["opacity"].Uniform()));
  storm.set_ring(storm.ring() * factor("ring", 1));
  storm.set_cloud(storm.cloud() * factor("cloud", 0.8));
  return storm;
}

constexpr double kClearDistance = 1.6;  // Between two storms' centres, in sums of their radii.

bool MayTouch(const Vortex& a, const Vortex& b) {
  return std::abs(a.latitude - b.latitude) < kClearDistance * (a.half_height + b.half_height);
}

// 0 while the first storm touches the second, rising to 1 clear of it.
double Clearance(const Vortex& small, const Vortex& large) {
  const double east = std::remainder(small.longitude - large.longitude, 2 * kPi);
  const double distance =
      std::hypot(east * std::cos(large.latitude) / (large.half_width + small.half_width),
                 (small.latitude - large.latitude) / (large.half_height + small.half_height));
  return glm::mix(1.0, glm::smoothstep(1.0, kClearDistance, distance), large.presence);
}

// Of two solid storms that meet, the later in the list fades while they pass. Going by size would
// make them blink, as sizes pulse.
void KeepApart(std::vector<Vortex>& storms) {
  for (auto later = storms.begin(); later != storms.end(); ++later) {
    for (auto earlier = storms.begin(); earlier != later && later->hold == 1; ++earlier) {
      if (earlier->hold == 1 && MayTouch(*later, *earlier))
        later->presence *= Clearance(*later, *earlier);
    }
  }
}

}  // namespace

Storms::Storms(const v1::GasGiant& giant, const SeededRandom& random, Zones zones, bool keeps_apart)
    : zones_(std::move(zones)), keeps_apart_(keeps_apart) {
  AddPopulation(giant.population(), random["population"]);
  for (int i = 0; i < giant.storms_size(); ++i) {
    Add(absl::StrFormat("storms/%02d", i), {giant.storms(i), random["storms"][i]});
  }
  int cyclones = 0;
  for (const v1::Storm& cyclone : PolarCyclones(giant)) {
    Add(absl::StrFormat("poles/%02d", cyclones), {cyclone, random["poles"][cyclones]});
    ++cyclones;
  }
}

void Storms::Add(const std::string& name, const Slot& slot) {
  const int copies = static_cast<int>(slot.model.copies());
  for (int i = 0; i < copies; ++i) {
    Slot link = slot;
    if (copies > 1) {
      link.random = slot.random[i];
      link.variety = std::max(slot.variety, 0.3);
      link.chain_offset = 2 * kPi * (i + link.random["gap"].Uniform(-0.3, 0.3)) / copies;
    }
    slots_.emplace(absl::StrFormat("%s/%02d", name, i), std::move(link));
  }
}

void Storms::AddPopulation(const v1::Population& population, const SeededRandom& random) {
  std::vector families(population.families().begin(), population.families().end());
  if (families.empty()) families.push_back(DefaultFamily());
  // Seats go as in Sainte-Laguë's method, so one more storm leaves all the others as they were.
  std::vector<int> members(families.size());
  const auto claim = [&](size_t f) { return families[f].share() / (2 * members[f] + 1); };
  for (uint32_t i = 0; i < population.count() && slots_.size() < kMaxSeededStorms; ++i) {
    size_t f = 0;
    for (size_t other = 1; other < families.size(); ++other)
      f = claim(other) > claim(f) ? other : f;
    const int member = members[f]++;
    Add(absl::StrFormat("population/%02d/%03d", f, member),
        {families[f].storm(), random[static_cast<int64_t>(f)][member], true, families[f].spread(),
         families[f].variety()});
  }
}

Storms::Life Storms::LifeAt(const Slot& slot, double time) {
  if (slot.model.lifetime() == 0) return {};
  // A storm placed by hand is in its prime at step 0. The others are at all ages.
  const bool alone = !slot.seeded && slot.model.copies() == 1;
  const double head_start = alone ? 0.4 : slot.random["age"].Uniform();
  const double lifetime = std::max(Intervals(slot.model.lifetime()), 1.0);
  const double lives = time / lifetime + head_start;
  const double age = glm::fract(lives);
  return {.generation = static_cast<int64_t>(std::floor(lives)),
          .birth = alone && lives < 1 ? 0 : time - age * lifetime,
          .presence = glm::smoothstep(0.0, 0.2, age) * (1 - glm::smoothstep(0.6, 1.0, age))};
}

Vortex Storms::StormAt(const Slot& slot, double time) const {
  constexpr double kPulseIntervals = 60;
  const Life life = LifeAt(slot, time);
  const SeededRandom random = slot.random[life.generation];
  Vortex vortex = VortexOf(Varied(slot.model, slot.spread, slot.variety, random), random, time);

  vortex.drift = slot.model.drift() * zones_.AngularSpeed(vortex.latitude);
  vortex.longitude += slot.chain_offset + vortex.drift * (time - life.birth);
  if (slot.seeded) vortex.longitude += random["longitude"].Uniform(0, 2 * kPi);
  if (life.generation == slot.shifted_generation) vortex.longitude += slot.shift;

  const double beat = 2 * kPi * (time / kPulseIntervals + random["pulse"].Uniform());
  const double size = (1 + slot.model.pulse() * std::sin(beat)) * std::lerp(0.4, 1, life.presence);
  vortex.half_width *= size;
  vortex.half_height *= size;
  vortex.presence = life.presence;
  return vortex;
}

void Storms::ContinueFrom(const Storms& earlier, double time) {
  const auto same_place = [](const Slot& a, const Slot& b) {
    return a.model.longitude() == b.model.longitude() && a.chain_offset == b.chain_offset &&
           a.random.Uniform() == b.random.Uniform();
  };
  for (auto& [name, slot] : slots_) {
    // Removing a storm from the list renames those after it, so look further than the name.
    auto old = earlier.slots_.find(name);
    const bool renamed = old == earlier.slots_.end() || !same_place(old->second, slot);
    if (renamed && slot.seeded) continue;
    if (renamed) {
      old = std::ranges::find_if(earlier.slots_, [&, &slot = slot](const auto& other) {
        const v1::Storm& model = other.second.model;
        return model.copies() == 1 && model.latitude() == slot.model.latitude() &&
               model.longitude() == slot.model.longitude();
      });
    }
    const double wanted = old != earlier.slots_.end()
                              ? earlier.StormAt(old->second, time).longitude
                              : glm::radians(slot.model.longitude()) + slot.chain_offset;
    slot.shift = wanted - StormAt(slot, time).longitude;
    slot.shifted_generation = LifeAt(slot, time).generation;
  }
}

std::vector<double> Storms::Shifts() const {
  std::vector<double> shifts;
  for (const auto& [name, slot] : slots_)
    shifts.insert(shifts.end(), {static_cast<double>(slot.shifted_generation), slot.shift});
  return shifts;
}

void Storms::SetShifts(const std::vector<double>& shifts) {
  auto next = shifts.begin();
  for (auto& [name, slot] : slots_) {
    slot.shifted_generation = static_cast<int64_t>(*next++);
    slot.shift = *next++;
  }
}

std::vector<glm::dvec2> Storms::ListedPlaces(double time) const {
  std::vector<glm::dvec2> places;
  for (const auto& [name, slot] : slots_) {
    if (!name.starts_with("storms/") || !name.ends_with("/00")) continue;
    const Vortex vortex = StormAt(slot, time);
    places.emplace_back(vortex.latitude, std::remainder(vortex.longitude, 2 * kPi));
  }
  return places;
}

std::vector<Vortex> Storms::InLoop(double time, double start, double period) const {
  std::vector<Vortex> all = At(start);
  double turn = 0;
  for (Vortex& vortex : all) {
    turn += std::numbers::phi;
    if (std::abs(vortex.drift * period * std::cos(vortex.latitude)) < 2 * vortex.half_width) {
      vortex.drift = 0;
      continue;
    }
    const double age = glm::fract((time - start) / period + turn);
    vortex.longitude += vortex.drift * period * (age - glm::fract(turn));
    vortex.presence *= glm::smoothstep(0.0, 0.3, std::min(age, 1 - age));
  }
  return all;
}

std::vector<Vortex> Storms::At(double time) const {
  std::vector<Vortex> seeded;
  std::vector<Vortex> all;
  std::vector<Vortex> placed;
  for (const auto& [name, slot] : slots_) {
    const Vortex vortex = StormAt(slot, time);
    if (slot.model.wake() > 0) all.push_back(WakeOf(vortex, slot.model.wake()));
    (slot.seeded ? seeded : placed).push_back(vortex);
  }
  // Solid storms go on top of loose ones, which would otherwise tear them.
  std::ranges::stable_sort(seeded, {}, &Vortex::hold);
  // Small storms that drift into a placed one are swallowed, and come out on the far side.
  if (keeps_apart_) KeepApart(seeded);
  for (Vortex& small : seeded) {
    for (const Vortex& large : placed) {
      if (large.hold == 1 && large.half_height >= small.half_height && MayTouch(small, large))
        small.presence *= Clearance(small, large);
    }
  }
  all.insert(all.end(), seeded.begin(), seeded.end());
  all.insert(all.end(), placed.begin(), placed.end());
  return all;
}

}  // namespace gasworks::gas_giant
