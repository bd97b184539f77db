// A lit 3 mm LED: the chip, the clear lens that it fills with light, and the bright ring of the flange.
#include "common"
#include "eye"

#ifdef VERTEX
uniform sampler2D seen;
uniform mat4 camera;
uniform vec2 half_picture;  // in pixels
uniform float spot_size;    // the lens's radius in pixels, at a distance of 1
uniform float stretch;      // how much longer than wide it looks from here
uniform float gain;

in vec4 led;    // its place, and its receptor

out vec2 offset;    // in radii
flat out float radiance;

const float REACH = 3.2;

void main() {
    float duty = seen_at(seen, int(led.w), 0);
    vec4 centre = camera * vec4(led.xyz, 1.0);
    float true_radius = spot_size / centre.w, radius = max(true_radius, 1.8);  // too small a spot would twinkle
    radiance = gain * duty * true_radius * true_radius / (radius * radius);
    offset = quad_corner() * REACH;
    vec2 place = centre.xy / centre.w + offset * vec2(1.0, stretch) * radius / half_picture;
    gl_Position = duty > 1e-4 ? vec4(place, 0.0, 1.0) : vec4(2.0);
}
#else
uniform vec3 colour;

in vec2 offset;
flat in float radiance;

out vec4 light;

void main() {
    float squared = dot(offset, offset);
    vec2 body = vec2(offset.x, offset.y > 0.0 ? offset.y : offset.y * offset.y);    // a dome on a flat foot
    float lens = fade_out(0.8, 1.15, dot(body, body));
    float halo = max(1.0 - squared / 10.0, 0.0);
    light = vec4(colour, 1.0) * radiance * (lens * (0.5 + 9.0 * exp(-7.0 * squared)) + 0.16 * halo * halo / (0.4 + squared));
}
#endif
