// The advected painter's cubemap holds colour, and cloud height packed into the range 0 to 1.
uniform samplerCube canvas;

const float HEIGHT_RANGE = 8.0;

float packedHeight(float height) { return height / HEIGHT_RANGE + 0.5; }

float unpackedHeight(float stored) { return (stored - 0.5) * HEIGHT_RANGE; }
