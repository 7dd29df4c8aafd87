#pragma once

#include "server/planet/generator.h"

namespace gasworks::solid {

// One way to make a solid world. Each has a folder here and in shaders/solid, and a row in
// generator.cc. The functions are those of Generator.
class Model {
 public:
  virtual ~Model() = default;

  virtual Seeders PresetSeeders() const { return {}; }
  virtual void Vary(v1::Recipe& recipe) const = 0;
  // Takes the traits that all solid worlds have.
  virtual Traits TraitsOf(const v1::Recipe& /*recipe*/, Traits common) const { return common; }
  virtual bool SameSimulation(const v1::Recipe& /*a*/, const v1::Recipe& /*b*/) const {
    return true;
  }
  virtual std::unique_ptr<Planet> Make(const v1::Recipe& recipe, Loop loop, gpu::Storage& storage,
                                       gpu::Commands& commands) const = 0;
};

const Model& NoiseModel();
const Model& GeologyModel();

}  // namespace gasworks::solid
