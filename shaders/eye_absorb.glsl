// Add each slice of this frame's light to the eye, as far through its stores as it has got by now.
#include "common"
#include "eye"

#ifdef VERTEX
uniform float positions;

in float position;  // where the display was during the slice
in float age;       // in time constants of one store

flat out int slice;
flat out vec4 held;

void main() {
    slice = gl_VertexID >> 2;
    held = exp(-age) * vec4(1.0, age, age * age / 2.0, age * age * age / 6.0);
    vec2 corner = quad_corner();
    gl_Position = vec4(corner.x, (2.0 * position + 1.0 + corner.y) / positions - 1.0, 0.0, 1.0);
}
#else
uniform sampler2D light;    // seconds on, laid out as in eye.glsl but with a slice in place of each position
uniform float frame_s;

flat in int slice;
flat in vec4 held;

layout(location = 0) out vec4 stores;
layout(location = 1) out vec4 seen;

void main() {
    float on_s = texelFetch(light, ivec2(gl_FragCoord.x, slice * FOLD + (int(gl_FragCoord.y) & FOLD - 1)), 0).r;
    stores = on_s * held;
    seen = vec4(on_s * max(1.0 - dot(held, vec4(1.0)), 0.0) / frame_s);
}
#endif
