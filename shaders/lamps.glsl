// The light of LEDs that stand still: round lenses, and the bars of digits.
#include "outline"
#include "eye"

uniform float pixel_mm;

#ifdef VERTEX
uniform sampler2D seen;
uniform float gain;

in float receptor;

flat out float radiance;

void main() {
    float duty = seen_at(seen, int(receptor), 0);
    radiance = gain * duty;
    place(2.6 + pixel_mm);
    if (duty * gain < 1e-4) gl_Position = vec4(2.0);    // too dim to see: shrink the quad to nothing
}
#else
uniform vec3 colour;

flat in float radiance;

out vec4 light;

void main() {
    // A domed lens stands on a barrel, whose near side shows below it.
    float barrel = shape.y > 2.0 ? clamp(local.y, 0.0, 1.5) : 0.0;
    float depth = depth_at(local - vec2(0.0, barrel)), cover = clamp(depth / pixel_mm + 0.5, 0.0, 1.0);
    vec2 across = local / half_size;
    float body;
    if (shape.y < 0.0) {    // one chip under a diffusing bar
        body = 0.3 + 1.7 * exp(-1.5 * across.x * across.x - 2.4 * across.y * across.y);
    } else {                // the chip, the milky lens, and a ring where its wall reflects
        float squared = dot(across, across);
        float ring = smoothstep(0.45, 0.8, squared) * fade_out(0.9, 1.25, squared);
        body = 0.13 + 16.0 * exp(-19.0 * squared) + 1.1 * exp(-3.0 * squared) + 0.16 * ring;
    }
    float leak = 0.10 * pow(clamp(1.0 + depth, 0.0, 1.0), 3.0);
    light = vec4(colour, 1.0) * radiance * mix(leak, body, cover);
}
#endif
