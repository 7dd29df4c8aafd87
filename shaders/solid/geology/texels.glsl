// What the channels of each of a world's cubemaps hold. A pass packs a struct to write it, and
// whoever reads the map unpacks it.
//
// A change in the last bit of these maps can reroute rivers. That is why the passes which write
// them keep weighted sums as dot products: written out term by term, they may round differently.

// crustMap, from crust.frag.
struct CrustTexel {
  float thickness;  // Near 1 inside a continent, and 0 under an ocean.
  float uplift;     // Of mountain ranges.
  float seaFloor;   // The height of ocean ridges and trenches.
  float arc;        // 1 where volcanoes reach the surface of the sea.
};

vec4 packCrust(CrustTexel t) { return vec4(t.thickness, t.uplift, t.seaFloor, t.arc); }
CrustTexel unpackCrust(vec4 v) { return CrustTexel(v.x, v.y, v.z, v.w); }

// faultMap, from crust.frag.
struct FaultTexel {
  float lane;        // Near 1 where a shell of ice would be stretched.
  float rift;        // Near 1 in a rift valley.
  float widthNoise;  // Broad noise that widens ranges and continental shelves.
  float raggedness;  // Of coasts, from 0 to 1.
};

vec4 packFault(FaultTexel t) { return vec4(t.lane, t.rift, t.widthNoise, t.raggedness); }
FaultTexel unpackFault(vec4 v) { return FaultTexel(v.x, v.y, v.z, v.w); }

// bedrockMap, from bedrock.frag and reduce.frag: the ground before erosion.
struct BedrockTexel {
  float height;
  float floodLevel;  // Lava covers the texel if it rises above this.
  float ruggedness;
  float lowest;  // The least height of the finest grid within the texel.
};

vec4 packBedrock(BedrockTexel t) { return vec4(t.height, t.floodLevel, t.ruggedness, t.lowest); }
BedrockTexel unpackBedrock(vec4 v) { return BedrockTexel(v.x, v.y, v.z, v.w); }

// markMap, from bedrock.frag.
struct MarkTexel {
  float ejecta;  // The brightness of crater rays, in stops.
  float tint;    // Noise that colours the soil, and varies much else from region to region.
  float raggednessOrDarkness;  // With rain, how ragged a coast is. Without, how dark the rock is.
  float lane;                  // Above 0 in lanes of grooves.
};

vec4 packMarks(MarkTexel t) { return vec4(t.ejecta, t.tint, t.raggednessOrDarkness, t.lane); }
MarkTexel unpackMarks(vec4 v) { return MarkTexel(v.x, v.y, v.z, v.w); }

// climateMap, from climate.frag.
struct ClimateTexel {
  float rain;      // Over Earth's mean.
  float maritime;  // The share of the air that has just come from the sea.
};

vec4 packClimate(ClimateTexel t) { return vec4(t.rain, t.maritime, 0.0, 0.0); }
ClimateTexel unpackClimate(vec4 v) { return ClimateTexel(v.x, v.y); }

// drainageMap, from refine.frag and erode.frag.
struct DrainageTexel {
  float height;
  float flow;      // The runoff of all that drains through the texel.
  float receiver;  // The label of the neighbour that it drains to, or 0 for none.
  float label;     // See labelOf in drainage.glsl.
};

vec4 packDrainage(DrainageTexel t) { return vec4(t.height, t.flow, t.receiver, t.label); }
DrainageTexel unpackDrainage(vec4 v) { return DrainageTexel(v.x, v.y, v.z, v.w); }

// reliefMap, from ground.frag.
struct ReliefTexel {
  float height;
  vec3 slope;  // The gradient of the height.
};

vec4 packRelief(ReliefTexel t) { return vec4(t.height, t.slope); }
ReliefTexel unpackRelief(vec4 v) { return ReliefTexel(v.x, v.yzw); }

// groundMap, from ground.frag.
struct GroundTexel {
  float moisture;    // On a dry world, how dark the rock is.
  float celsius;     // At sea level.
  float ruggedness;  // From 0 to 1.
  float fillDepth;   // Of the lava on the bedrock, or else of the sediment and lakes on it.
};

vec4 packGround(GroundTexel t) { return vec4(t.moisture, t.celsius, t.ruggedness, t.fillDepth); }
GroundTexel unpackGround(vec4 v) { return GroundTexel(v.x, v.y, v.z, v.w); }

// riverMap, from ground.frag.
struct RiverTexel {
  vec3 downstream;  // The step to the next texel, times the texels along a face.
  float size;       // The square root of the discharge, which a river's width follows.
};

vec4 packRiver(RiverTexel t) { return vec4(t.downstream, t.size); }
RiverTexel unpackRiver(vec4 v) { return RiverTexel(v.xyz, v.w); }

// A basin, a shield volcano or a rayed crater: in layout.glsl, and in landmarkMap.
struct Landmark {
  vec3 centre;
  float radius;  // Radians. In landmarkMap a crater's is negative.
};

vec4 packLandmark(Landmark t) { return vec4(t.centre, t.radius); }
Landmark unpackLandmark(vec4 v) { return Landmark(v.xyz, v.w); }
