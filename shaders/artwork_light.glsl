// Light a piece of artwork from the top left: soft shadows, shaded corners, and a lamp's reflection.
#include "screen"
#include "common"
#include "wood"

#ifdef FRAGMENT
uniform sampler2D colours, surfaces, materials;
uniform vec4 area;      // the corner and extent of the picture, in millimetres
uniform vec3 eye;
uniform float top;      // the greatest height
uniform vec3 pool;      // the centre and radius of the lamp's pool of light

out vec4 backdrop;

const vec3 TO_LAMP = normalize(vec3(-0.42, -0.55, 0.72));
const vec3 TO_WINDOW = normalize(vec3(0.8, 0.25, 0.5));
const vec3 WARM = vec3(1.0, 0.92, 0.8), COOL = vec3(0.72, 0.88, 1.2);
const int STEPS = 12;

float height_at(vec2 offset_mm) {
    return texture(surfaces, uv + offset_mm / area.zw).z;
}

float dust(vec2 mm) {
    vec2 cell = floor(mm * 0.9), speck = (fract(mm * 0.9) - 0.2 - 0.6 * vec2(hash(cell + 7.0), hash(cell - 9.0))) * vec2(1.0, 1.6);
    return step(0.985, hash(cell)) * hash(cell + 31.0) * 0.55 * fade_out(0.04, 0.17, length(speck));
}

void main() {
    vec3 colour = texture(colours, uv).rgb, surface = texture(surfaces, uv).xyz, finish = texture(materials, uv).xyz;
    vec2 mm = area.xy + uv * area.zw;
    float gloss = finish.x, metal = finish.y, height = surface.z;

    float blotches = smooth_noise(mm * 0.06) + 0.5 * smooth_noise(mm * 0.23) - 0.75;
    float streaks = finish.z > 0.0 ? wood(mm) : 0.0;
    colour *= 1.0 + 0.16 * blotches + 0.10 * (smooth_noise(mm * 3.5) - 0.5) + finish.z * streaks;
    colour = mix(colour, vec3(0.30, 0.28, 0.25), dust(mm));
    vec3 normal = vec3(surface.xy, sqrt(max(1.0 - dot(surface.xy, surface.xy), 0.0)));
    normal = normalize(normal + 0.03 * vec3(smooth_noise(mm * 1.3) - 0.5, smooth_noise(mm * 1.3 + 40.0) - 0.5 + streaks * finish.z, 0.0));

    float jitter = dither(gl_FragCoord.xy), shadow = 0.0, crowding = 0.0;
    for (int taken = 0; taken < STEPS; taken++) {
        float along = (float(taken) + jitter) / float(STEPS);
        float reach = 0.15 + 11.0 * along * along;
        vec2 toward = turned(normalize(TO_LAMP.xy), 0.45 * (fract(float(taken) * 0.618 + jitter) - 0.5));
        shadow += smoothstep(0.55, 1.5, (height_at(toward * reach) - height) / reach);
        reach = 0.3 + 3.5 * along;
        float rise = height_at(turned(vec2(reach, 0.0), float(taken) * 2.4 + jitter * TAU)) - height;
        crowding += clamp(rise / (reach + abs(rise)), 0.0, 1.0);
    }
    float lit = exp(-0.62 * shadow), open = 1.0 - 1.15 * crowding / float(STEPS);

    vec2 from_pool = (mm - pool.xy) / pool.z;
    vec3 to_eye = normalize(eye - vec3(mm, height)), mirrored = reflect(-to_eye, normal);
    float facing = max(dot(mirrored, TO_LAMP), 0.0);
    float highlight = gloss * mix(0.12, 2.6, gloss * gloss) * pow(facing, mix(6.0, 70.0, gloss));

    // Anything glossy also mirrors the lamp's shade, which hangs behind the table, and a window on the right.
    float sheen = gloss * smoothstep(0.72, 1.0, facing) * (0.075 + 0.03 * blotches + 0.25 * metal);
    float window = gloss * gloss * smoothstep(0.80, 0.95, dot(mirrored, TO_WINDOW));

    vec3 diffuse = 1.2 * WARM * max(dot(normal, TO_LAMP), 0.0) * lit + 0.27 * COOL * max(open, 0.0) * (0.4 + 0.6 * normal.z);
    vec3 tint = mix(vec3(0.4), colour * 2.2, metal);
    vec3 light = colour * diffuse * (1.0 - 0.55 * metal) + tint * (WARM * (highlight + sheen) * lit + COOL * 0.35 * window);
    backdrop = vec4(to_backdrop(light * exp(-dot(from_pool, from_pool)), gl_FragCoord.xy), height / max(top, 1e-3));
}
#endif
