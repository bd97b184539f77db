// Gather the light of each dot of a panel into one texel.
#include "screen"
#include "eye"

#ifdef FRAGMENT
uniform sampler2D receptors;    // of each dot's red, green and blue; negative for an LED that has never lit
uniform sampler2D seen;
uniform vec3 colour;

out vec4 light;

float duty_at(float receptor) {
    return receptor < 0.0 ? 0.0 : seen_at(seen, int(receptor), 0);
}

void main() {
    vec3 own = texelFetch(receptors, ivec2(gl_FragCoord.xy), 0).rgb;
    light = vec4(min(colour * vec3(duty_at(own.r), duty_at(own.g), duty_at(own.b)), 1e3), 1.0);
}
#endif
