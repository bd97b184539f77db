// Draw an exponential shadow map. It holds exp(distance) to the first thing that the light meets, and unlike a map
// of plain distances it can be blurred.
#ifdef VERTEX
uniform mat4 to_map;

in vec3 position;

out float travelled;

void main() {
    vec3 at = (to_map * vec4(position, 1.0)).xyz;
    travelled = at.z;
    gl_Position = vec4(at.xy, at.z / 80.0, 1.0);
}
#else
in float travelled;

out vec4 map;

void main() {
    map = vec4(exp(travelled));
}
#endif
