// The light that one LED of the cube throws on the board: by the inverse square, and the angle at which it falls.
#include "common"
#include "eye"

#ifdef VERTEX
uniform sampler2D seen;
uniform vec4 rectangle;

in vec4 led;    // its place above the board, and its receptor

out vec3 away;
flat out float duty;

void main() {
    duty = seen_at(seen, int(led.w), 0);
    away = vec3(rectangle.xy + quad_corner() * rectangle.zw, 0.0) - led.xyz;
    gl_Position = duty > 1e-4 ? vec4(quad_corner(), 0.0, 1.0) : vec4(2.0);
}
#else
in vec3 away;
flat in float duty;

out vec4 irradiance;

void main() {
    float nearness = inversesqrt(dot(away, away));
    irradiance = vec4(duty * -away.z * nearness * nearness * nearness);
}
#endif
