// Add up all the light, in linear space, and turn it into screen values.
#include "screen"
#include "common"

#ifdef FRAGMENT
uniform sampler2D backdrop; // the hardware under a lamp of strength 1
uniform sampler2D light;    // the LEDs themselves
uniform sampler2D glow;     // their light, blurred at many widths
uniform vec3 window;        // the corner and the side of the part of the backdrop that is in the picture
uniform float room;         // the lamp's real strength
uniform float glare;        // how much of the glow is scattered in the eye
uniform float spill;        // and how much of it lights the hardware

out vec4 colour;

vec3 hardware() {
    vec3 root = texture(backdrop, window.xy + uv * window.z).rgb;
    return root * root;
}

vec3 with_leds(vec3 surface) {
    float reflectance = dot(surface, vec3(0.5, 0.4, 0.1));
    return surface * room + texture(glow, uv).rgb * (glare + spill * reflectance) + texture(light, uv).rgb;
}

vec3 on_screen(vec3 total) {
    // Each channel saturates on its own, as in a camera, so a very bright LED pales at its core.
    total = max(bounded(total), 0.0);
    vec3 shown = total * inversesqrt(1.0 + total * total);

    // sRGB to within one level in 255, from square roots, which software renderers do far faster than powers.
    vec3 half_power = sqrt(shown), quarter_power = sqrt(half_power);
    vec3 curve = 0.585122 * half_power + 0.783140 * quarter_power - 0.368262 * sqrt(quarter_power);
    return mix(curve, 12.92 * shown, lessThan(shown, vec3(0.0031308)));
}

void show(vec3 value) {
    colour = vec4(value + (dither(gl_FragCoord.xy) - 0.5) / 255.0, 1.0);
}
#endif
