// The ground before erosion, and the marks on it.
#include "lib/cube.glsl"
#include "lib/field.glsl"
#include "solid/geology/grid.glsl"
#include "solid/geology/scars.glsl"

uniform samplerCube crustMap;  // These two are from crust.frag.
uniform samplerCube faultMap;
uniform sampler2D quantiles;  // The crust at the edge of the continents.
uniform vec4 elevationField[kFieldVectors];

layout(location = 0) out vec4 bedrockOut;
layout(location = 1) out vec4 marksOut;

// Crust floats at two levels, with a shelf and a slope between them. `thickness` is 0 at the coast.
float floatingHeight(float thickness, float shelf) {
  const float RISE = 0.1;  // For a unit of thickness, at either level.
  const float SHORE_HEIGHT = 0.012;
  const float SHORE_WIDTH = 0.05;  // In thickness.
  const float SLOPE_DEPTH = 0.39;
  const float SLOPE_WIDTH = 0.13;  // In thickness.
  const float SHELF_DEPTH = 0.018;
  return RISE * thickness + SHORE_HEIGHT * smoothstep(0.0, SHORE_WIDTH, thickness) -
         SHELF_DEPTH * smoothstep(0.0, shelf, -thickness) -
         SLOPE_DEPTH * smoothstep(0.0, SLOPE_WIDTH, -thickness - shelf);
}

float seaFloor(CrustTexel crust, FaultTexel fault, float thickness, float rough) {
  const float NARROWEST_SHELF = 0.03;  // In thickness.
  const float WIDEST_SHELF = 0.17;
  const vec2 WIDE_SHELF = vec2(-0.4, 0.3);
  const vec2 DEEP = vec2(0.06, 0.27);
  const float ABYSSAL_HILLS = 0.05;
  const float ISLAND_HEIGHT = 0.02;
  const float ARC_ROUGHNESS = 0.7;
  const float MOST_ARC_MOUNTAINS = 1.3;  // More `mountains` than this raise no more islands.
  const float HIGHEST_ARC = 1.2;         // Over the rise from the sea floor to ISLAND_HEIGHT.
  float shelf =
      mix(NARROWEST_SHELF, WIDEST_SHELF, fault.raggedness * rising(WIDE_SHELF, fault.widthNoise));
  float height = floatingHeight(thickness, shelf) +
                 (crust.seaFloor + ABYSSAL_HILLS * rough) * rising(DEEP, -thickness);
  float arc = min(mountains, MOST_ARC_MOUNTAINS) * crust.arc * (1.0 + ARC_ROUGHNESS * rough);
  return height + max(ISLAND_HEIGHT - height, 0.0) * min(arc, HIGHEST_ARC);
}

float canyonAt(vec3 p, float rift, float rough) {
  const vec2 WALLS = vec2(0.25, 0.7);
  const float FREQUENCY = 1.4;
  const vec2 OPEN = vec2(0.3, 0.6);
  const float OPENING_BY_CANYONS = 0.6;
  return canyons * rising(WALLS, rift * (1.0 + rough)) *
         rising(OPEN, worldNoise(p, FREQUENCY, 31.0) + OPENING_BY_CANYONS * canyons);
}

void main() {
  const FractalNoise ROUGH = FractalNoise(16.0, 0.7, 4, 30.0);
  const FractalNoise TINT = FractalNoise(2.5, 0.72, 5, 33.0);
  const FractalNoise BENDS = FractalNoise(3.0, 0.5, 3, 40.0);
  const float BEND_REACH = 0.011;
  const float DRY_HALF_STEP = 0.16;  // Half the step from a dry world's lowlands to its highlands.
  const float DRY_STEEPNESS = 2.0;
  const vec2 INLAND = vec2(-0.04, 0.1);
  const float WEARING = -0.3;  // The exponent of age.
  const float RANGE_HEIGHT = 0.62;
  const float RANGE_RUGGEDNESS = 1.5;
  const float HILL_HEIGHT = 0.3;
  const float HILL_RUGGEDNESS = 0.6;
  const float CANYON_HEIGHT = -0.3;
  const float CANYON_RUGGEDNESS = 1.0;
  const float CANYON_DARKNESS = 0.45;
  const float RIFT_HEIGHT = -0.05;
  const float UPLAND_ROUGHNESS = 0.47;  // For a unit of height of ranges and hills.
  const float PLAIN_ROUGHNESS = 0.012;
  const float LANE_WIDENING = 1.6;  // By `grooves`.
  const float LANE_THRESHOLD = 1.3;
  const float NEAR_SIDE_DEPTH = 0.2;
  const float FLOOD_LEVEL_BY_HEIGHT = 0.6;
  const float FLOOD_LEVEL_BY_LATITUDE = 0.1;
  const float FLOOD_LEVEL_BY_TINT = 0.05;

  vec3 p = planetPlace(texelDirection());
  CrustTexel crust = unpackCrust(textureLod(crustMap, texelDirection(), 0.0));
  FaultTexel fault = unpackFault(textureLod(faultMap, texelDirection(), 0.0));
  float thickness = crust.thickness - texelFetch(quantiles, ivec2(0), 0).x;
  float rough = worldFractal(p, ROUGH);
  bool hasSea = seaCover > 0.0;
  float inland = hasSea ? rising(INLAND, thickness) : 1.0;
  Field field = fieldFrom(elevationField);
  float ranges = inland * (mountains * pow(age, WEARING) * crust.uplift);
  float hills = inland * fieldValue(field, fieldLevel(field, ELEVATION_TYPE, p, 2.0 / faceSide));
  float canyon = inland * canyonAt(p, fault.rift, rough);
  float rift = inland * (hasSea ? min(fault.rift, 1.0) : 0.0);
  vec4 landforms = vec4(ranges, hills, canyon, rift);
  Bedrock rock =
      Bedrock(hasSea ? seaFloor(crust, fault, thickness, rough)
                     : DRY_HALF_STEP * softLimit(DRY_STEEPNESS * thickness),
              dot(vec4(RANGE_RUGGEDNESS, HILL_RUGGEDNESS, CANYON_RUGGEDNESS, 0.0), landforms),
              CANYON_DARKNESS * canyon);
  float upland = dot(vec2(RANGE_HEIGHT, HILL_HEIGHT), vec2(ranges, hills));
  rock.height += dot(vec4(RANGE_HEIGHT, HILL_HEIGHT, CANYON_HEIGHT, RIFT_HEIGHT), landforms) +
                 rough * dot(vec2(UPLAND_ROUGHNESS, PLAIN_ROUGHNESS), vec2(upland, inland));

  vec3 q = warped(p, BENDS, BEND_REACH);
  addBasins(q, rough, rock);
  rock.height -= basinCount > 0 && lavaPlains > 0.0 ? NEAR_SIDE_DEPTH * nearSide(p) : 0.0;
  addShieldSwells(q, rough, rock);
  float tint = worldFractal(q, TINT);
  float floodLevel = dot(vec3(FLOOD_LEVEL_BY_HEIGHT, FLOOD_LEVEL_BY_LATITUDE, FLOOD_LEVEL_BY_TINT),
                         vec3(rock.height, p.y * p.y, tint));
  bedrockOut = packBedrock(BedrockTexel(rock.height, floodLevel, rock.rugged, rock.height));
  marksOut = packMarks(MarkTexel(raysAt(p), tint, rainfall > 0.0 ? fault.raggedness : rock.darkness,
                                 fault.lane + LANE_WIDENING * grooves - LANE_THRESHOLD));
}
