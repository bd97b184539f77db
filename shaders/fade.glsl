// Lay another picture over this one.
#include "screen"

#ifdef FRAGMENT
uniform sampler2D source;
uniform float opacity;

out vec4 colour;

void main() {
    colour = vec4(texture(source, uv).rgb, opacity);
}
#endif
