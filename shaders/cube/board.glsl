// Draw the LEDs' light as it is reflected by the board and by whatever stands on it.
#include "level_quad"

#ifdef FRAGMENT
uniform sampler2D pool, backdrop;
uniform vec2 picture_size;
uniform vec3 tint;

out vec4 light;

void main() {
    vec3 root = texture(backdrop, gl_FragCoord.xy / picture_size).rgb;
    vec2 inside = smoothstep(0.0, 0.16, 0.5 - abs(uv - 0.5));
    light = vec4(tint * mix(root * root, vec3(root.g * root.g), 0.5) * texture(pool, uv).r * inside.x * inside.y, 1.0);
}
#endif
