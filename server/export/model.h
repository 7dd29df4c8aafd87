#pragma once

#include <map>

#include "gasworks/v1/output.pb.h"
#include "gasworks/v1/recipe.pb.h"
#include "server/encoding/spool.h"

namespace gasworks {

// A binary glTF 2.0 scene of a planet with radius 1: a sphere, and a cloud shell and rings if it
// has them. Its textures wait in a spool, where a glTF library would hold them all in memory.
class Model {
 public:
  // Takes the PNG of one map.
  Write Texture(v1::Output::Map map);

  // After all the textures.
  absl::Status WriteGlb(const v1::Recipe& recipe, const Write& write);

 private:
  Spool spool_;
  std::map<v1::Output::Map, Spool::Extents> textures_;
};

}  // namespace gasworks
