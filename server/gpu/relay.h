#pragma once

#include <string>

namespace gasworks::gpu {

// What a relayed uniform's name starts with.
inline constexpr char kRelayPrefix[] = "relayed_";

// Rewrites a program so that the fragment stage gets its small uniforms as flat inputs, from the
// vertex stage. llvmpipe fetches a uniform anew for each pixel of a block, and an input once for
// all. The result may need more inputs than the device has.
void RelayUniforms(std::string& vertex, std::string& fragment);

}  // namespace gasworks::gpu
