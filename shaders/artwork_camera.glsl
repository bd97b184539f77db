// Photograph a lit plan: follow each ray down from the camera until it meets the relief.
#include "screen"
#include "common"

#ifdef FRAGMENT
uniform sampler2D plan;     // encoded by to_backdrop; its alpha is the height, as a share of `top`
uniform vec4 area;          // the plan's corner and extent, in millimetres
uniform mat3 to_ground;     // from clip space to millimetres, at height 0
uniform vec3 eye;
uniform float top;
uniform vec2 pixel;

out vec4 backdrop;

const int STEPS = 14, HALVINGS = 4;

vec3 follow(vec2 place) {
    vec3 ground = to_ground * vec3(place * 2.0 - 1.0, 1.0);
    vec2 foot = ground.xy / ground.z, lean = (eye.xy - foot) * top / eye.z;
    vec2 start = (foot - area.xy) / area.zw, rise = lean / area.zw;

    float stride = 1.0 / float(STEPS), height = 1.0 - stride;
    while (height > 0.001 && textureLod(plan, start + rise * height, 0.0).a < height) height -= stride;
    for (int halving = 0; halving < HALVINGS; halving++) {
        stride *= 0.5;
        if (textureLod(plan, start + rise * (height + stride), 0.0).a >= height + stride) height += stride;
    }

    // A wall has the colour of the edge above it, and is darker the further down.
    vec2 inward = -0.4 * lean / max(length(lean), 1.0) / area.zw;
    vec4 surface = textureLod(plan, start + rise * height, 0.0), edge = textureLod(plan, start + rise * height + inward, 0.0);
    float below_mm = (edge.a - height) * top;
    vec3 root = mix(surface.rgb, edge.rgb * (0.6 + 0.4 / (1.0 + 0.5 * abs(below_mm))), smoothstep(0.3, 1.0, below_mm));
    return root * root;
}

void main() {
    vec3 light = follow(uv + pixel * vec2(0.3, 0.12)) + follow(uv + pixel * vec2(-0.3, 0.36)) + follow(uv - pixel * vec2(0.0, 0.34));
    backdrop = vec4(to_backdrop(light / 3.0, gl_FragCoord.xy), 1.0);
}
#endif
