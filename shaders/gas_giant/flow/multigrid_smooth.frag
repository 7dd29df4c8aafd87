// One damped Jacobi sweep.
#include "gas_giant/flow/multigrid.glsl"

out float smoothed;

void main() {
  const float DAMPING = 0.8;  // The best smoother for a two-dimensional Laplacian.
  Equation here = equationHere();
  smoothed = here.value + DAMPING * here.residual / here.diagonal;
}
