#include "wind/multigrid.glsl"

out float residual;

void main() { residual = equationHere().residual; }
