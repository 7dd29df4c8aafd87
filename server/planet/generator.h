#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "gasworks/v1/recipe.pb.h"
#include "server/gpu/storage.h"
#include "server/image/swatches.h"
#include "server/planet/planet.h"

namespace gasworks {

// What is known of a planet before it is made. The maps that it has follow from these.
struct Traits {
  // What a surface's height of 1 stands for. For cloud tops, about the depth of Jupiter's decks.
  double height_km = 50;
  // The height of the sea's surface, from 0 to 1. Above 0, the height map shows the sea floor too.
  double sea_level = 0;
  // Every step is work, and depends on the one before. Has a flow map.
  bool simulated = false;
  // Has ground: biomes, gloss, and slopes that catch the sun.
  bool solid = false;
  // Its shader defines heightAt, and its relief casts shadows on the globe.
  bool casts_shadows = false;
  // Its shader sets Surface.emission. Has an emission map.
  bool glows = false;
  // Heat and lava show in sunlight; lamps, aurorae and lightning do not.
  bool glows_by_day = false;
  // The share of that light which is lost at the limb, where it comes through more cloud.
  double glow_limb_darkening = 0;
  // How strongly the slopes of its cloud tops catch a low sun. 1 is natural.
  double cloud_relief = 0;
  // A loop's steps must be a multiple of this, and at least twice it.
  int loop_granule = 1;
  // A picture with no more pixels than this around the equator may ask for a coarse surface.
  double coarse_pixels_around = 0;
};

// Draws parameters from a recipe's seeds, on top of the values of a preset that names it. It is
// part of that preset: once released it must not change, and a new revision gets a new seeder.
using Seeder = void (*)(v1::Recipe& recipe);
// By the name that a preset's file gives as its "seeder".
using Seeders = std::map<std::string, Seeder>;

// One kind of planet: how its recipes are seeded, checked and recoloured, and how it is drawn. Each
// has a folder here, and a line in generators.cc.
class Generator {
 public:
  virtual ~Generator() = default;

  // Resolving calls these, in this order.

  virtual Seeders PresetSeeders() const { return {}; }
  // For `random`: turns a preset's values into a planet of its own. Like a Seeder, it must not
  // change once released. Unless overridden, flattens the planet and gives it air, as suits a
  // giant.
  virtual void Vary(v1::Recipe& recipe) const;
  // Draws from the seeds whatever the recipe leaves out that can have no fixed default.
  virtual void SeedMissing(v1::Recipe& /*recipe*/) const {}
  // For a recipe whose clouds have a seed of their own. Adds a cloud layer, unless overridden.
  virtual void SeedClouds(v1::Recipe& recipe) const;
  // The rules that involve more than one field. Each field is already filled in and in range.
  virtual absl::Status Check(const v1::Recipe& /*recipe*/) const { return absl::OkStatus(); }
  // Gives the planet a picture's colours. `preset` holds the values that the user did not edit.
  virtual absl::Status Recolor(const Swatches& swatches, const v1::Recipe& preset,
                               v1::Recipe& recipe) const = 0;

  // The rest take resolved recipes.

  virtual Traits TraitsOf(const v1::Recipe& /*recipe*/) const { return {}; }

  // Whether a planet that is updated from one to the other is as if it had always had the other.
  virtual bool SameSimulation(const v1::Recipe& /*a*/, const v1::Recipe& /*b*/) const {
    return true;
  }

  // For the flow map; 0 if a planet that is not simulated has none. No wind is faster.
  virtual double FlowDegreesPerStep(const v1::Recipe& /*recipe*/) const { return 0; }

  // Declares all its textures in `storage`.
  virtual absl::StatusOr<std::unique_ptr<Planet>> Make(const v1::Recipe& recipe, Loop loop,
                                                       gpu::Storage& storage,
                                                       gpu::Commands& commands) const = 0;
};

struct GeneratorInfo {
  // Of its folder, its namespace and its field in a recipe.
  std::string name;
  // Where a user who names only this generator's parameters starts from.
  std::string default_preset;
  std::shared_ptr<const Generator> generator;
};

const std::vector<GeneratorInfo>& AllGenerators();

// The recipe must have a generator, as every resolved one does.
const Generator& GeneratorFor(const v1::Recipe& recipe);

}  // namespace gasworks
