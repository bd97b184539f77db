// A whole panel as one quad, with a round spot of light for each texel of `dots`.
#include "level_quad"

#ifdef FRAGMENT
uniform sampler2D dots;
uniform float pixel;    // in pitches

const float MEAN = 0.2;     // of a spot, over its square

vec3 spot_light() {
    vec2 size = vec2(textureSize(dots, 0)), place = clamp(uv * size, vec2(0.0), size - 1e-3), offset = fract(place) - 0.5;
    float inside = max(1.0 - dot(offset, offset) / 0.19, 0.0);
    float spot = mix(inside * inside, MEAN, smoothstep(0.2, 0.5, pixel));   // spots too small for the pixels would beat
    return texelFetch(dots, ivec2(place), 0).rgb * spot;
}
#endif
