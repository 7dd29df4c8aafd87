// A shell that tides have broken: long cracks, and lanes of grooves.
#include "solid/geology/detail.glsl"

uniform float cracks;

struct Crack {
  float height;
  float stain;
};

// `r` half widths from the middle: two ridges, with a trough between them that shows only when it
// is `sharp`, and a faint margin.
Crack crackShape(float r, float sharp) {
  const float REACH = 2.5;
  const float TROUGH_DEPTH = 0.7;
  const float TROUGH_CLEARING = 0.5;  // Taken from the stain.
  const float MARGIN_STAIN = 0.25;
  const float MARGIN_HALF_WIDTH = 5.0;
  float line = square(max(1.0 - square(r / REACH), 0.0));
  float trough = max(1.0 - 4.0 * r * r, 0.0);
  return Crack(line * line - TROUGH_DEPTH * trough * sharp,
               line + MARGIN_STAIN / (1.0 + square(r / MARGIN_HALF_WIDTH)) -
                   TROUGH_CLEARING * trough * sharp);
}

// A random number from -1 to 1, mostly decided by the five bits after the first `skipped`.
float signedFraction(uint bits, int skipped) { return float(int(bits << skipped)) * exp2(-31.0); }

// Each layer is a family of circles about one axis, of which arcs show. They bow between cusps, as
// cracks do that grow a little with each tide. A layer's `root` is the square root of its
// frequency.
Crack cracksAt(vec3 p, float spacing) {
  const float FIRST_ROOT = 1.15;
  const float COARSE_ROOT_RATIO = 1.1;  // From one layer to the next.
  const float FINE_ROOT_RATIO = 1.17;
  const float FIRST_FINE_ROOT = 3.4;
  const float ARCH_FREQUENCY = 1.0;
  const float ARCH_FREQUENCY_SPREAD = 0.6;
  const float LINE_WANDERING = 0.15;  // In cells.
  const float ARCH_WANDERING = 0.22;
  const float ARC_FREQUENCY = 0.36;
  const vec2 ARC_ENDS = vec2(0.5, 0.72);
  const float ARC_LENGTHENING = 0.45;  // By `cracks`.
  const vec2 NEAR_AXIS = vec2(0.75, 0.95);
  const float WIDTH_PER_ROOT = 0.0046;  // In cells.
  const float WIDEST = 0.023;
  const float WIDTH_SPREAD = 0.5;
  const float TIP_WIDTH = 0.3;
  const float BLUR = 0.7;                // In samples.
  const vec2 FINEST = vec2(0.05, 0.09);  // Cells to a sample.
  const vec2 CELL_EDGE = vec2(0.1, 0.2);
  const float STEEPNESS = 9.0;
  const float STAIN = 0.6;
  const float STAIN_SPREAD = 0.4;
  Crack sum = Crack(0.0, 0.0);
  float root = FIRST_ROOT;
  float cellSpacing = square(root) * spacing;
  uint layer = floatBitsToUint(offset.z);
  do {
    p = LATTICE_TURN * p;
    float x = p.x * square(root) + fract(offset.x);
    uint bits = scrambled(uint(int(floor(x))) * LATTICE_PRIMES.x + (layer += LATTICE_PRIMES.y));
    float randomShift = signedFraction(bits, 0);
    float randomHeading = signedFraction(bits, 5);
    float randomStain = signedFraction(bits, 10);
    float randomPhase = signedFraction(bits, 15);
    float randomSize = signedFraction(bits, 20);
    float randomBow = signedFraction(bits, 25);
    float along = (p.y * randomHeading + p.z * (1.0 - abs(randomHeading)) + randomPhase) * root;
    float arch = fract(along * (ARCH_FREQUENCY + ARCH_FREQUENCY_SPREAD * randomSize));
    float gap = abs(fract(x) - 0.5 -
                    (LINE_WANDERING * randomShift +
                     ARCH_WANDERING * (randomBow * (4.0 * arch * (1.0 - arch) - 0.5))));
    float arc = rising(ARC_ENDS, abs(fract(ARC_FREQUENCY * along + randomShift) - 0.5) +
                                     ARC_LENGTHENING * sqrt(cracks)) *
                within(NEAR_AXIS, abs(p.x));
    float width = min(WIDTH_PER_ROOT * root, WIDEST) * mix(TIP_WIDTH, 1.0, arc) *
                  (1.0 + WIDTH_SPREAD * randomSize);
    float sharpness = 1.0 / max(width, BLUR * cellSpacing);
    float strength = arc * width * sharpness * within(FINEST, cellSpacing) * within(CELL_EDGE, gap);
    Crack crack = crackShape(gap * sharpness, square(width * sharpness));
    sum.height += strength * (STEEPNESS * width / square(root)) * crack.height;
    sum.stain += strength * (STAIN + STAIN_SPREAD * randomStain) * crack.stain;
    root *= root < FIRST_FINE_ROOT ? COARSE_ROOT_RATIO : FINE_ROOT_RATIO;
    cellSpacing = square(root) * spacing;
  } while (cellSpacing < FINEST.y && square(root) < HIGHEST_FREQUENCY);
  return sum;
}

struct Grooves {
  float height;
  float brightness;
  float laneBias;  // How readily this strip joins a lane.
};

// A lane is made of blocks, each cut into strips along its grooves.
Grooves groovesAt(vec3 p, float spacing) {
  const float BLOCK_FREQUENCY = 7.0;
  const float STRIP_FREQUENCY_ALONG = 9.0;
  const float STRIP_FREQUENCY_ACROSS = 30.0;
  const float STRIP_TURN = 0.25;
  const float STRIP_BRIGHTNESS_SPREAD = 0.3;
  const float STRIP_DEPTH_SPREAD = 0.7;
  const vec2 SEAM = vec2(0.0, 0.035);  // In cells.
  const float SEAM_DEPTH = 0.006;
  const float SEAM_DARKENING = 0.3;
  const RidgeOctaves GROOVE_OCTAVES = RidgeOctaves(70.0, 2.6, 0.55, 6.0);
  const float GROOVE_DEPTH = 0.012;
  const float GROOVE_CONTRAST = 0.3;
  VoronoiCell block = cellAt(p * BLOCK_FREQUENCY + offset);
  VoronoiCell strip = cellAt(p * STRIP_FREQUENCY_ALONG +
                             block.random * dot(p, block.random) * STRIP_FREQUENCY_ACROSS);
  vec3 across =
      normalize(block.random - p * dot(p, block.random) + STRIP_TURN * cross(p, strip.random));
  float seam = within(SEAM, min(block.edge, strip.edge));
  float wave = ridgeField(p, across, GROOVE_OCTAVES, spacing) *
               (1.0 + STRIP_DEPTH_SPREAD * strip.random.y) * (1.0 - seam);
  return Grooves(
      GROOVE_DEPTH * wave - SEAM_DEPTH * seam,
      GROOVE_CONTRAST * wave - SEAM_DARKENING * seam + STRIP_BRIGHTNESS_SPREAD * strip.random.x,
      strip.random.z * (1.0 - seam));
}
