const float PI = 3.14159265358979;

const vec3 LUMINANCE = vec3(0.2126, 0.7152, 0.0722);

float square(float x) { return x * x; }

// 1 at 0, and 1/e at 1.
float bell(float x) { return exp(-x * x); }

// 1 below `near`, falling smoothly to 0 at `far`.
float within(float near, float far, float x) { return 1.0 - smoothstep(near, far, x); }

// The same two ramps, with both ends of the ramp in one constant.
float within(vec2 ramp, float x) { return within(ramp.x, ramp.y, x); }
float rising(vec2 ramp, float x) { return smoothstep(ramp.x, ramp.y, x); }

// Close to x when that is small, and never beyond -1 or 1.
float softLimit(float x) { return x * inversesqrt(1.0 + x * x); }
