// The light of a whole panel: a round spot for each texel of `dots`.
#include "level_quad"

#ifdef FRAGMENT
uniform sampler2D dots;
uniform float pixel;    // in pitches

out vec4 light;

const float MEAN = 0.2;     // of a spot, over its square

void main() {
    vec2 size = vec2(textureSize(dots, 0)), place = min(uv * size, size - 1e-3), offset = fract(place) - 0.5;
    float inside = max(1.0 - dot(offset, offset) / 0.19, 0.0);
    float spot = mix(inside * inside, MEAN, smoothstep(0.2, 0.5, pixel));   // spots too small for the pixels would beat
    light = texelFetch(dots, ivec2(place), 0) * spot;
}
#endif
