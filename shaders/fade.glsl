// Lay another picture over this one.
#include "screen"

#ifdef FRAGMENT
uniform sampler2D source;
uniform float opacity;

out vec4 colour;

void main() {
    // With texture() here, Mesa 22 takes a short cut that swaps red and blue in a window.
    colour = vec4(texelFetch(source, ivec2(gl_FragCoord.xy), 0).rgb, opacity);
}
#endif
