// What a painter's cloud source defines. It is compiled before the passes that draw FINE maps.
#include "gas_giant/flow/stirring.glsl"

// Factors on the cloud that storms raise.
struct StormGains {
  float ring;
  float core;
  float filaments;
  float armsAndVeil;
  float armRaggedness;
};
StormGains stormGains();

// And cloudSource, which stirring.glsl declares.
