// Circles scattered over the sphere, in layers. Each layer is a lattice of balls, of which the
// sphere cuts some.
#include "lib/noise.glsl"

const float LARGEST_BALL = 0.46;  // In cells, so that each stays in its own.

struct Layer {
  float frequency;
  vec3 mirror;  // Each lattice is reflected in a plane of its own, so that they do not line up.
  vec3 start;
  uint key;
};

Layer layerOf(int index, float frequency, vec3 seed) {
  const vec3 R3_STEPS = vec3(0.8191725, 0.6710436, 0.5497005);  // Roberts' even sequence.
  vec3 normal = fract(seed + float(index) * R3_STEPS) - 0.5;
  return Layer(frequency, normal * inversesqrt(dot(normal, normal) + 1e-9), normal,
               floatBitsToUint(seed.x) + uint(index) * LATTICE_PRIMES.y * LATTICE_PRIMES.z);
}

struct Ball {
  vec3 away;  // From its centre to the sample, in cells of the mirrored lattice.
  float radius;
  // Three random numbers from 0 to 1.
  float randomSize;
  float randomRank;   // The ball exists where the density is above this.
  float randomTrait;  // For the caller to use, as for an age.
  vec3 jitter;        // From -1 to 1.
};

// The ball of the cell that holds the sample.
Ball ballAt(vec3 p, Layer layer) {
  const float SMALLEST_SHARE = 0.6;
  vec3 x = reflect(p, layer.mirror) * layer.frequency + layer.start;
  uint bits = scrambled(latticeKey(floor(x)) + layer.key);
  // Five bits for each part of the jitter, five for each of two choices, and seven for the third.
  vec3 jitter = vec3(ivec3(bits, bits << 5, bits << 10)) * exp2(-31.0);
  float size = 0.5 + float(int(bits << 15)) * exp2(-32.0);
  float rank = 0.5 + float(int(bits << 25)) * exp2(-32.0);
  float trait = 0.5 + float(int(bits << 20)) * exp2(-32.0);
  float radius = LARGEST_BALL * mix(SMALLEST_SHARE, 1.0, size);
  return Ball(fract(x) - 0.5 - (0.5 - radius) * jitter, radius, size, rank, trait, jitter);
}

// Only a share `density` of the cells have their ball.
bool holdsSample(Ball ball, float density) {
  return ball.randomRank < density && dot(ball.away, ball.away) < ball.radius * ball.radius;
}

// Layers whose frequencies rise by equal factors.
struct Layers {
  float firstFrequency;
  float lacunarity;
  vec3 seed;
};

Layer layerOf(Layers layers, int index) {
  return layerOf(index, layers.firstFrequency * exp2(float(index) * log2(layers.lacunarity)),
                 layers.seed);
}

// A bit for each layer up to the `finest` frequency that has a circle at p. Most have none, and
// finding that costs far less than drawing one. `density` is the first layer's, and is multiplied
// by `densityRatio` for each next one; above 1 it counts as 1.
uint layersWithCircles(vec3 p, Layers layers, float finest, float density, float densityRatio) {
  uint found = 0u;
  float frequency = layers.firstFrequency;
  int index = 0;
  do {
    found |= uint(holdsSample(ballAt(p, layerOf(index, frequency, layers.seed)), density)) << index;
    density *= densityRatio;
  } while ((frequency *= layers.lacunarity) < finest && ++index < 32);
  return found;
}

struct Circle {
  float radius;  // Radians.
  float place;   // Of the sample: 0 at the centre, and 1 at the edge.
  vec3 bearing;  // Toward the sample from the centre.
};

Circle circleOf(Ball ball, vec3 p, Layer layer) {
  vec3 away = reflect(ball.away, layer.mirror);
  float along = dot(away, p);
  float across = max(dot(away, away) - along * along, 1e-8);
  // How far the ball's centre is off the sphere, which is the same for the whole circle.
  float above = along - 0.5 * across / layer.frequency;
  float radius = sqrt(max(ball.radius * ball.radius - above * above, 1e-10));
  return Circle(radius / layer.frequency,
                min(sqrt(max(dot(away, away) - above * above, 0.0)) / radius, 1.0),
                (away - along * p) * inversesqrt(across));
}
