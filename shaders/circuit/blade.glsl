// The unlit blade of a spinning display: a strip of board, with an LED at each whole number of pitches.
#include "level_quad"

#ifdef FRAGMENT
uniform vec4 rectangle;
uniform vec2 leds;      // how many there are each way
uniform float opacity;

out vec4 backdrop;

const vec3 MASK = vec3(0.004, 0.046, 0.019), TRACK = vec3(0.010, 0.105, 0.040), EDGE = vec3(0.09, 0.11, 0.04);
const vec3 PAD = vec3(0.30, 0.31, 0.32), LENS = vec3(0.21, 0.19, 0.13);

// How much of this pixel lies within a box.
float cover(vec2 offset, vec2 half_size, vec2 pixel) {
    vec2 each = clamp((half_size - abs(offset)) / pixel + 0.5, vec2(0.0), min(2.0 * half_size / pixel, 1.0));
    return each.x * each.y;
}

void main() {
    vec2 from_middle = (uv * 2.0 - 1.0) * rectangle.zw, place = rectangle.xy + from_middle;
    vec2 pixel = fwidth(place) + 1e-4, offset = place - clamp(floor(place + 0.5), vec2(0.0), leds - 1.0);
    vec3 colour = mix(EDGE, MASK, cover(from_middle, rectangle.zw - 1.5 * pixel, pixel));
    colour = mix(colour, TRACK, max(cover(offset, vec2(0.06, 0.7), pixel), cover(offset, vec2(1e3, 0.06), pixel)));
    colour = mix(colour, PAD, cover(offset, vec2(0.17, 0.36), pixel));
    colour = mix(colour, LENS, cover(offset, vec2(0.21, 0.24), pixel));
    backdrop = vec4(sqrt(colour), opacity * cover(from_middle, rectangle.zw - 0.5 * pixel, pixel));
}
#endif
