// What the channels of the LAYERED painter's storm maps hold.

// What storms do to the cloud over them. From storm_texture.frag.
struct StormTexture {
  float folds;       // Strength of small folded filaments.
  float smoothness;  // 1 under the lid of a solid vortex.
  float convection;
  float height;
};

vec4 packStormTexture(StormTexture t) {
  return vec4(t.folds, t.smoothness, t.convection, t.height);
}
StormTexture unpackStormTexture(vec4 v) { return StormTexture(v.x, v.y, v.z, v.w); }

// Where a storm's ribbons of cloud lie. From storm_ribbons.frag.
struct RibbonTexel {
  float nearThick;  // kRibbonReach less the signed distance to a thick ribbon, in half widths.
  float nearThin;   // The same for a thin ribbon.
  float inside;     // 1 in a patch of filaments or a wake, and 0 in a solid vortex.
  float strength;
};

vec4 packRibbons(RibbonTexel t) { return vec4(t.nearThick, t.nearThin, t.inside, t.strength); }
RibbonTexel unpackRibbons(vec4 v) { return RibbonTexel(v.x, v.y, v.z, v.w); }
