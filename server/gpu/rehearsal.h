#pragma once

#include "server/gpu/programs.h"

namespace gasworks::gpu {

// Draws nothing with a program, from and to tiny textures of the formats that it will meet. Drivers
// make machine code only at the first draw, and llvmpipe spends most of its time there. Another
// context then finds that code in the driver's cache.
void Rehearse(const Program& program, const ProgramUse& use);

}  // namespace gasworks::gpu
