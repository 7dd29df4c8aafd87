// The ground before erosion, and the marks on it.
#include "lib/cube.glsl"
#include "lib/field.glsl"
#include "solid/geology/grid.glsl"
#include "solid/geology/scars.glsl"

uniform samplerCube crustMap;  // These two are from crust.frag.
uniform samplerCube faultMap;
uniform sampler2D quantiles;  // The crust at the edge of the continents.
uniform vec4 elevationField[kFieldVectors];

// Height, how hard it is for lava to flood, ruggedness, and the height again for reduce.frag.
layout(location = 0) out vec4 bedrockOut;
layout(location = 1) out vec4 marksOut;  // See fields.glsl.

// Crust floats at two levels, with a shelf and a slope between them. `thickness` is 0 at the coast.
float floatingHeight(float thickness, float shelf) {
  const float RISE = 0.1;                // For a unit of thickness, at either level.
  const vec2 SHORE = vec2(0.012, 0.05);  // Each is a height, and the thickness that it takes.
  const vec2 SLOPE = vec2(0.39, 0.13);
  const float SHELF_DEPTH = 0.018;
  return RISE * thickness + SHORE.x * smoothstep(0.0, SHORE.y, thickness) -
         SHELF_DEPTH * smoothstep(0.0, shelf, -thickness) -
         SLOPE.x * smoothstep(0.0, SLOPE.y, -thickness - shelf);
}

float seaFloor(vec4 crust, vec4 fault, float thickness, float rough) {
  const vec2 SHELF_WIDTHS = vec2(0.03, 0.17);  // In thickness.
  const vec2 WIDE_SHELF = vec2(-0.4, 0.3);
  const vec2 DEEP = vec2(0.06, 0.27);
  const float ABYSSAL_HILLS = 0.05;
  const float ISLAND_HEIGHT = 0.02;
  const vec3 ARC =
      vec3(0.7, 1.3, 1.2);  // Its roughness, and the most for the mountains and in all.
  float shelf = mix(SHELF_WIDTHS.x, SHELF_WIDTHS.y, fault.w * rising(WIDE_SHELF, fault.z));
  float height = floatingHeight(thickness, shelf) +
                 (crust.z + ABYSSAL_HILLS * rough) * rising(DEEP, -thickness);
  float arc = min(mountains, ARC.y) * crust.w * (1.0 + ARC.x * rough);
  return height + max(ISLAND_HEIGHT - height, 0.0) * min(arc, ARC.z);
}

float canyonAt(vec3 p, float rift, float rough) {
  const vec2 WALLS = vec2(0.25, 0.7);
  const float FREQUENCY = 1.4;
  const vec2 OPEN = vec2(0.3, 0.6);
  return canyons * rising(WALLS, rift * (1.0 + rough)) *
         rising(OPEN, worldNoise(p, FREQUENCY, 31.0) + OPEN.y * canyons);
}

void main() {
  const vec4 ROUGH = vec4(16.0, 0.7, 4.0, 30.0);
  const vec4 TINT = vec4(2.5, 0.72, 5.0, 33.0);
  const vec4 BENDS = vec4(3.0, 0.5, 3.0, 40.0);
  const float BEND_REACH = 0.011;
  const vec2 DRY_LEVELS = vec2(0.16, 2.0);  // Half the step between them, and its steepness.
  const vec2 INLAND = vec2(-0.04, 0.1);
  const float WEARING = -0.3;  // The exponent of age.
  // Of ranges, hills, canyons and rift valleys.
  const vec4 HEIGHTS = vec4(0.62, 0.3, -0.3, -0.05);
  const vec4 RUGGEDNESS = vec4(1.5, 0.6, 1.0, 0.0);
  const vec2 ROUGHNESS = vec2(0.47, 0.012);  // Of what is raised, and of plains.
  const float CANYON_DARKNESS = 0.45;
  const vec2 LANES = vec2(1.6, 1.3);  // How `grooves` widens them, and the level of their edge.
  const float NEAR_SIDE_DEPTH = 0.2;
  const vec3 FLOODING = vec3(0.6, 0.1, 0.05);  // By height, latitude and tint.

  vec3 p = planetPlace(texelDirection());
  vec4 crust = textureLod(crustMap, texelDirection(), 0.0);
  vec4 fault = textureLod(faultMap, texelDirection(), 0.0);
  float thickness = crust.x - texelFetch(quantiles, ivec2(0), 0).x;
  float rough = worldFractal(p, ROUGH);
  bool hasSea = seaCover > 0.0;
  float inland = hasSea ? rising(INLAND, thickness) : 1.0;
  Field field = fieldFrom(elevationField);
  vec4 relief =
      inland * vec4(mountains * pow(age, WEARING) * crust.y,
                    fieldValue(field, fieldLevel(field, ELEVATION_TYPE, p, 2.0 / faceSide)),
                    canyonAt(p, fault.y, rough), hasSea ? min(fault.y, 1.0) : 0.0);
  Bedrock rock = Bedrock(hasSea ? seaFloor(crust, fault, thickness, rough)
                                : DRY_LEVELS.x * softLimit(DRY_LEVELS.y * thickness),
                         dot(RUGGEDNESS, relief), CANYON_DARKNESS * relief.z);
  rock.height +=
      dot(HEIGHTS, relief) + rough * dot(ROUGHNESS, vec2(dot(HEIGHTS.xy, relief.xy), inland));

  vec3 q = warped(p, BENDS, BEND_REACH);
  addBasins(q, rough, rock);
  rock.height -= basinCount > 0 && lavaPlains > 0.0 ? NEAR_SIDE_DEPTH * nearSide(p) : 0.0;
  addShieldSwells(q, rough, rock);
  float tint = worldFractal(q, TINT);
  bedrockOut = vec4(rock.height, dot(FLOODING, vec3(rock.height, p.y * p.y, tint)), rock.rugged,
                    rock.height);
  marksOut = vec4(raysAt(p), tint, rainfall > 0.0 ? fault.w : rock.darkness,
                  fault.x + LANES.x * grooves - LANES.y);
}
