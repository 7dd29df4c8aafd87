// All that differs when a whole-target fragment shader runs as a compute shader. The server then
// sets COMPUTE and puts this file first; see server/gpu/compute.h. In either stage it gives:
//
//   vec2 texelPosition()   The centre of the texel being drawn, in texels.
//   mat3 faceBasis         The axes of the face being drawn, if the target is a cubemap.
//   Derivatives derivativesOf(vec4)
//                          The change of a value across the texel's 2x2 block. All texels of a
//                          pair of rows must make the same calls of it.

#if COMPUTE && !PORTABLE_DERIVATIVES && defined(GL_NV_compute_shader_derivatives)
#extension GL_NV_compute_shader_derivatives : require
layout(local_size_x = 8, local_size_y = 8, derivative_group_quadsNV) in;
#elif COMPUTE
#define SHARED_DERIVATIVES
layout(local_size_x = 32, local_size_y = 2) in;
#endif

struct Derivatives {
  vec4 dx;
  vec4 dy;
};

#ifdef SHARED_DERIVATIVES
// Calls take turns with two copies, so one barrier keeps each from overwriting the last.
shared vec4 exchangedValues[2][gl_WorkGroupSize.x * gl_WorkGroupSize.y];
uint exchangeTurn = 0u;

Derivatives derivativesOf(vec4 value) {
  const uint RIGHT = 1u;
  const uint BELOW = gl_WorkGroupSize.x;
  uint own = gl_LocalInvocationIndex;
  exchangeTurn ^= 1u;
  exchangedValues[exchangeTurn][own] = value;
  memoryBarrierShared();
  barrier();
  vec4 beside = exchangedValues[exchangeTurn][own ^ RIGHT];
  vec4 across = exchangedValues[exchangeTurn][own ^ BELOW];
  return Derivatives((own & RIGHT) == 0u ? beside - value : value - beside,
                     (own & BELOW) == 0u ? across - value : value - across);
}
#else
// Plain dFdx may be shared by the block's two rows on one driver, and not on another.
Derivatives derivativesOf(vec4 value) { return Derivatives(dFdxFine(value), dFdyFine(value)); }
#endif

#if COMPUTE
layout(location = 0) uniform ivec4 drawnArea;    // Its first texel, and its size.
layout(location = 1) uniform vec4 drawnEllipse;  // Its centre and radii in texels; see gpu::Draw.

ivec2 targetTexel() { return drawnArea.xy + ivec2(gl_GlobalInvocationID.xy); }

vec2 texelPosition() { return vec2(targetTexel()) + 0.5; }

#if CUBE_TARGET
layout(location = 2) uniform mat3 faceBases[6];
mat3 faceBasis;
#define TARGET_IMAGE imageCube
#define TARGET_TEXEL ivec3(targetTexel(), gl_WorkGroupID.z)
#else
#define TARGET_IMAGE image2D
#define TARGET_TEXEL targetTexel()
#endif

void shadeTexel();    // The fragment shader's main.
void storeOutputs();  // Written by the server, from the fragment shader's outputs.

// The same for a whole work group, whose texels need each other for derivatives.
bool groupIsDrawn() {
  vec2 first = vec2(drawnArea.xy + ivec2(gl_WorkGroupID.xy * gl_WorkGroupSize.xy));
  vec2 nearest = clamp(drawnEllipse.xy, first, first + vec2(gl_WorkGroupSize.xy));
  return drawnArea.z > 0 && length((nearest - drawnEllipse.xy) / drawnEllipse.zw) <= 1.0;
}

void main() {
#if CUBE_TARGET
  faceBasis = faceBases[gl_WorkGroupID.z];
#endif
  if (groupIsDrawn()) {
    shadeTexel();
    if (all(lessThan(ivec2(gl_GlobalInvocationID.xy), drawnArea.zw))) storeOutputs();
  }
}

#define main shadeTexel
#else
flat in mat3 faceBasis;

vec2 texelPosition() { return gl_FragCoord.xy; }
#endif
