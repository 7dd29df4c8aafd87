#pragma once

#include "gasworks/v1/catalog.pb.h"
#include "gasworks/v1/recipe.pb.h"

namespace gasworks {

// The tables of generators, formats, maps and engines, as clients see them.
v1::Catalog MakeCatalog();

// The same, with the maps that the planet of a resolved recipe has.
v1::Catalog MakeCatalog(const v1::Recipe& recipe);

}  // namespace gasworks
