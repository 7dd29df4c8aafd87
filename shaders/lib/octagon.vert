// A strip of triangles around an ellipse. See gpu::Draw::ellipse.
uniform vec4 drawnEllipse;

void main() {
  const float HALF_SIDE = 0.41421356;  // Of an octagon around the unit circle: tan(pi / 8).
  int column = gl_VertexID >> 1;
  bool outer = column == 0 || column == 3;
  vec2 corner = outer ? vec2(1.0, HALF_SIDE) : vec2(HALF_SIDE, 1.0);
  corner *= vec2(column < 2 ? -1.0 : 1.0, (gl_VertexID & 1) == 0 ? -1.0 : 1.0);
  gl_Position = vec4(drawnEllipse.xy + corner * drawnEllipse.zw, 0.0, 1.0);
}
