// Helpers that many shaders include.
const float TAU = 6.2831853;

#ifdef VERTEX
// Which corner of its quad this vertex is, from (-1, -1) to (1, 1).
vec2 quad_corner() {
    return vec2(gl_VertexID & 1, gl_VertexID >> 1 & 1) * 2.0 - 1.0;
}
#endif

// Return 1 up to `low`, and 0 from `high` on. GLSL leaves smoothstep undefined when its edges are reversed.
float fade_out(float low, float high, float value) {
    return 1.0 - smoothstep(low, high, value);
}

// Half floats end at 65,504. Brighter light may be stored as infinity, and read back as no number at all.
vec3 bounded(vec3 light) {
    const vec3 BRIGHTEST = vec3(1e4);
    return mix(BRIGHTEST, light, lessThan(light, BRIGHTEST));
}

vec2 turned(vec2 point, float angle) {
    float c = cos(angle), s = sin(angle);
    return vec2(c * point.x - s * point.y, s * point.x + c * point.y);
}

// Evenly spread values in 0..1 that differ most between neighbouring pixels.
float dither(vec2 pixel) {
    return fract(dot(pixel, vec2(0.7548777, 0.5698403)));
}

float hash(vec2 cell) {
    uvec2 bits = uvec2(ivec2(cell)) * uvec2(1597334673u, 3812015801u);
    return float((bits.x ^ bits.y) * 1597334673u >> 8) / 16777216.0;
}

float smooth_noise(vec2 point) {
    vec2 cell = floor(point), t = smoothstep(0.0, 1.0, point - cell);
    return mix(mix(hash(cell), hash(cell + vec2(1, 0)), t.x),
               mix(hash(cell + vec2(0, 1)), hash(cell + vec2(1, 1)), t.x), t.y);
}

// A backdrop, the picture of the unlit hardware, is kept in eight bits as the square root of its light.
vec3 to_backdrop(vec3 light, vec2 pixel) {
    return sqrt(max(light, 0.0)) + (dither(pixel) - 0.5) / 255.0;
}
