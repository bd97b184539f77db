// The light of a panel in screen values, to be laid over a finished picture.
#include "circuit/spots"

#ifdef FRAGMENT
uniform vec3 tint;

out vec4 colour;

void main() {
    vec3 light = tint * spot_light(), root = sqrt(light * inversesqrt(1.0 + light * light));
    colour = vec4(root * (1.1 - 0.1 * root), 1.0);  // near to the curve of tone.glsl, and quicker
}
#endif
