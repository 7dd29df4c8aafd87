#include "gas_giant/flow/multigrid.glsl"

out float residual;

void main() { residual = equationHere().residual; }
