// A shell that tides have broken: long cracks, and lanes of grooves.
#include "solid/geology/detail.glsl"

uniform float cracks;

// Height in x, and stain in y, `r` half widths from the middle: two ridges, with a trough between
// them that shows only when it is `sharp`, and a faint margin.
vec2 crackShape(float r, float sharp) {
  const float REACH = 2.5;
  const vec2 TROUGH = vec2(0.7, 0.5);
  const vec2 MARGIN = vec2(0.25, 5.0);  // Its stain and its half width.
  float line = square(max(1.0 - square(r / REACH), 0.0));
  return vec2(line * line, line + MARGIN.x / (1.0 + square(r / MARGIN.y))) -
         TROUGH * max(1.0 - 4.0 * r * r, 0.0) * sharp;
}

// Height in x, and stain in y. Each layer is a family of circles about one axis, of which arcs
// show. They bow between cusps, as cracks do that grow a little with each tide.
vec2 cracksAt(vec3 p, float spacing) {
  const float FIRST_ROOT = 1.15;                 // Of the frequency, as are the next three.
  const vec3 ROOT_STEPS = vec3(1.1, 1.17, 3.4);  // The second from this root on.
  const vec2 ARCH_FREQUENCY = vec2(1.0, 0.6);    // And its spread.
  const vec2 WANDERING = vec2(0.15, 0.22);       // In cells: of a line, and of its arches.
  const float ARC_FREQUENCY = 0.36;
  const vec3 ARC_ENDS = vec3(0.5, 0.72, 0.45);  // The ramp, and how far `cracks` moves it.
  const vec2 NEAR_AXIS = vec2(0.75, 0.95);
  const vec3 WIDTH = vec3(0.0046, 0.023, 0.5);  // In cells: for a root of 1, the most, the spread.
  const float TIP_WIDTH = 0.3;
  const float BLUR = 0.7;                // In samples.
  const vec2 FINEST = vec2(0.05, 0.09);  // Cells to a sample.
  const vec2 CELL_EDGE = vec2(0.1, 0.2);
  const float STEEPNESS = 9.0;
  const vec2 STAIN = vec2(0.6, 0.4);  // And its spread.
  vec2 sum = vec2(0.0);
  float root = FIRST_ROOT;
  float cellSpacing = square(root) * spacing;
  uint layer = floatBitsToUint(offset.z);
  do {
    p = LATTICE_TURN * p;
    float x = p.x * square(root) + fract(offset.x);
    uint bits = scrambled(uint(int(floor(x))) * LATTICE_PRIMES.x + (layer += LATTICE_PRIMES.y));
    vec3 random = vec3(ivec3(bits, bits << 5, bits << 10)) * exp2(-31.0);
    vec3 more = vec3(ivec3(bits << 15, bits << 20, bits << 25)) * exp2(-31.0);
    float along = (p.y * random.y + p.z * (1.0 - abs(random.y)) + more.x) * root;
    float arch = fract(along * (ARCH_FREQUENCY.x + ARCH_FREQUENCY.y * more.y));
    float gap = abs(fract(x) - 0.5 -
                    dot(WANDERING, vec2(random.x, more.z * (4.0 * arch * (1.0 - arch) - 0.5))));
    float arc = rising(ARC_ENDS.xy, abs(fract(ARC_FREQUENCY * along + random.x) - 0.5) +
                                        ARC_ENDS.z * sqrt(cracks)) *
                within(NEAR_AXIS, abs(p.x));
    float width =
        min(WIDTH.x * root, WIDTH.y) * mix(TIP_WIDTH, 1.0, arc) * (1.0 + WIDTH.z * more.y);
    float sharpness = 1.0 / max(width, BLUR * cellSpacing);
    float strength = arc * width * sharpness * within(FINEST, cellSpacing) * within(CELL_EDGE, gap);
    sum += strength * vec2(STEEPNESS * width / square(root), STAIN.x + STAIN.y * random.z) *
           crackShape(gap * sharpness, square(width * sharpness));
    root *= root < ROOT_STEPS.z ? ROOT_STEPS.x : ROOT_STEPS.y;
    cellSpacing = square(root) * spacing;
  } while (cellSpacing < FINEST.y && square(root) < HIGHEST_FREQUENCY);
  return sum;
}

// Height, brightness, and how readily this strip joins a lane. A lane is made of blocks, each cut
// into strips along its grooves.
vec3 groovesAt(vec3 p, float spacing) {
  const vec3 FREQUENCIES = vec3(7.0, 9.0, 30.0);  // Of blocks, and of strips along and across.
  const float STRIP_TURN = 0.25;
  const vec2 SEAM = vec2(0.0, 0.035);
  const vec2 SEAM_DEPTH = vec2(0.006, 0.3);
  const vec2 STRIP_VARIETY = vec2(0.3, 0.7);  // Of brightness, and of the grooves' depth.
  const vec4 GROOVE_FIELD = vec4(70.0, 2.6, 0.55, 6.0);
  const vec2 GROOVE_DEPTH = vec2(0.012, 0.3);
  vec4 block = cellAt(p * FREQUENCIES.x + offset);
  vec4 strip = cellAt(p * FREQUENCIES.y + block.xyz * dot(p, block.xyz) * FREQUENCIES.z);
  vec3 across = normalize(block.xyz - p * dot(p, block.xyz) + STRIP_TURN * cross(p, strip.xyz));
  float seam = within(SEAM, min(block.w, strip.w));
  vec2 shape = GROOVE_DEPTH * ridgeField(p, across, GROOVE_FIELD, spacing) *
                   (1.0 + STRIP_VARIETY.y * strip.y) * (1.0 - seam) -
               SEAM_DEPTH * seam + vec2(0.0, STRIP_VARIETY.x * strip.x);
  return vec3(shape, strip.z * (1.0 - seam));
}
