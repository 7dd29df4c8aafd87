// The shape of the ground at one sample, and what its colour will depend on.
#include "solid/geology/detail.glsl"
#include "solid/geology/texels.glsl"

struct Terrain {
  ReliefTexel relief;  // These three are the coarse fields.
  GroundTexel ground;
  MarkTexel marks;
  Grain grain;
  float detail;      // Height below the grid, which lakes and lava level.
  float onTop;       // Height that they leave.
  float moisture;    // On a dry world, how dark the rock is.
  float brightness;  // In stops.
  float crest;       // Above 0 on ridges, and below it in gullies.
  float surfaceAge;  // From 0 to 1.
  float water;       // The share that rivers and lakes cover.
  float banks;       // 1 beside a great river.
  float heat;        // Of a vent.
  float polar;       // Radians past the latitude of the ice caps.
  float trough;      // 1 in the troughs of a layered cap.
};

float heightOf(Terrain t) { return t.relief.height + t.detail + t.onTop; }

// Bends outlines a little.
vec3 roughened(vec3 p, Terrain t) {
  const float SHARE = 0.18;
  return normalize(p + SHARE * t.grain.warp);
}
