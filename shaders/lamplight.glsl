// The room that solids stand in: the shadows of one soft lamp, whose pool of light fades into a dim haze.
uniform sampler2D from_lamp, from_above;    // see shadow_map.glsl
uniform mat4 to_lamp, to_above;
uniform float pool_radius;

const vec3 HAZE = vec3(0.0045, 0.0050, 0.0075);

// Return the share of a light that reaches `place`. Nothing is shaded beyond the edge of the map.
float unshaded(sampler2D map, mat4 to_map, vec3 place) {
    vec3 at = (to_map * vec4(place, 1.0)).xyz;
    float beyond = smoothstep(0.85, 1.0, max(abs(at.x), abs(at.y)));
    return mix(min(textureLod(map, at.xy * 0.5 + 0.5, 0.0).r * exp(-at.z), 1.0), 1.0, beyond);
}

vec3 in_room(vec3 light, vec3 place) {
    return mix(HAZE, light, exp(-dot(place.xy, place.xy) / (pool_radius * pool_radius)));
}
