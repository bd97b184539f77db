// Move the eye's four stores on by one frame. What drains out of the last one is what is seen.
#include "screen"

#ifdef FRAGMENT
uniform sampler2D stores;
uniform mat4 carried;   // the share of each store that is in each other store when the frame ends
uniform vec4 drained;   // the share of each store that is seen in this frame, divided by the frame's seconds

layout(location = 0) out vec4 new_stores;
layout(location = 1) out vec4 seen;

void main() {
    vec4 held = texelFetch(stores, ivec2(gl_FragCoord.xy), 0);
    new_stores = carried * held;
    seen = vec4(dot(drained, held));
}
#endif
