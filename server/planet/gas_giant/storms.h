#pragma once

#include <map>
#include <optional>
#include <vector>

#include "gasworks/v1/gas_giant.pb.h"
#include "server/planet/gas_giant/vortex.h"
#include "server/planet/gas_giant/zones.h"
#include "server/recipe/seeded_random.h"

namespace gasworks::gas_giant {

// The lives of a planet's storms: listed, seeded and polar. Each is a function of time, so nothing
// is stepped. Times are in intervals.
class Storms {
 public:
  Storms(const v1::GasGiant& giant, const SeededRandom& random, Zones zones,
         bool keeps_apart = false);

  // Takes over from the storms of an earlier recipe at `time`. Without this a change of the jets
  // would move every storm to where it would have drifted by now.
  void ContinueFrom(const Storms& earlier, double time);

  // What ContinueFrom has left behind: two numbers for each slot.
  std::vector<double> Shifts() const;
  void SetShifts(const std::vector<double>& shifts);

  // Latitude and longitude of each listed storm, or of the first of its chain.
  std::vector<glm::dvec2> ListedPlaces(double time) const;

  // In drawing order: wakes, then the population, then the listed and polar storms.
  std::vector<Vortex> At(double time) const;

  // The storms of `start`, made to repeat every `period`. Slow ones stand still. Fast ones fade
  // out downstream and form again upstream, each in its own turn.
  std::vector<Vortex> InLoop(double time, double start, double period) const;

 private:
  // A slot holds one storm at a time; when that dies, the next generation is born.
  struct Slot {
    v1::Storm model;
    SeededRandom random;
    bool seeded = false;
    double spread = 0;
    double variety = 0;
    double chain_offset = 0;  // Radians east of the model.
    // Makes one generation continue from where an update found it.
    int64_t shifted_generation = 0;
    double shift = 0;
  };

  struct Life {
    int64_t generation = 0;
    double birth = 0;
    double presence = 1;
  };

  void Add(const std::string& name, const Slot& slot);
  void AddPopulation(const v1::Population& population, const SeededRandom& random);
  static Life LifeAt(const Slot& slot, double time);
  Vortex StormAt(const Slot& slot, double time) const;

  Zones zones_;
  bool keeps_apart_;  // Whether seeded storms give way to each other, as they do to placed ones.
  std::map<std::string, Slot> slots_;
};

}  // namespace gasworks::gas_giant
