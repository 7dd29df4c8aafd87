// The seven-point stencil of gas_giant::Multigrid.
#include "lib/cube.glsl"

uniform sampler2D sideWeights;      // Outward along x and y, then inward.
uniform sampler2D diagonalWeights;  // Outward, then inward.
uniform samplerCube solution;
uniform samplerCube source;
uniform float screening;

struct Equation {
  float value;     // Of the solution here.
  float residual;  // Source minus operator.
  float diagonal;  // Of the operator.
};

Equation equationHere() {
  vec2 fromMiddle = texelPosition() - 0.5 * faceSide;
  vec4 sides = texelFetch(sideWeights, ivec2(abs(fromMiddle)), 0);
  vec2 diagonals = texelFetch(diagonalWeights, ivec2(abs(fromMiddle)), 0).xy;
  vec4 outer = texelBlock(solution, sign(fromMiddle));
  vec4 inner = texelBlock(solution, -sign(fromMiddle));
  float value = outer.x;
  float laplacian =
      dot(sides, vec4(outer.yz, inner.yz) - value) + dot(diagonals, vec2(outer.w, inner.w) - value);
  float wanted = textureLod(source, towardTexel(vec2(0.0)), 0.0).x;
  return Equation(value, wanted - (laplacian - screening * value),
                  -(dot(sides, vec4(1.0)) + diagonals.x + diagonals.y + screening));
}
