// Draw all that the eye keeps of a fast panel: a faint drum, traced by the edge of its frame.
#include "common"

#ifdef VERTEX
uniform mat4 camera;
uniform vec3 eye;
uniform vec3 drum;      // radius, bottom, top

out float squareness, height;

void main() {
    vec2 outward = turned(vec2(1.0, 0.0), float(gl_VertexID >> 1) * TAU / 96.0);
    height = float(gl_VertexID & 1);
    vec3 place = vec3(outward * drum.x, mix(drum.y, drum.z, height));
    squareness = dot(outward, normalize(eye - place).xy);
    gl_Position = camera * vec4(place, 1.0);
}
#else
uniform float strength;

in float squareness, height;

out vec4 backdrop;

void main() {
    float edge = clamp((1.0 - height) / (fwidth(height) + 1e-6), 0.0, 1.0) * clamp(abs(squareness) * 14.0, 0.0, 1.0);
    float thickness = 0.016 / (abs(squareness) + 0.10) + 0.05 * smoothstep(0.955, 0.975, height);
    backdrop = vec4(vec3(0.56, 0.47, 0.36) + (dither(gl_FragCoord.xy) - 0.5) * 0.1, strength * thickness * edge);
}
#endif
