// Stretch a picture over the target. With no arithmetic in the fragment stage, Mesa's software renderer has a fast path.
#ifdef VERTEX
uniform vec3 window;    // the corner and the side of the part to use

out vec2 uv;

void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1);
    uv = window.xy + corner * window.z;
    gl_Position = vec4(corner * 2.0 - 1.0, 0.0, 1.0);
}
#else
uniform sampler2D source;

in vec2 uv;

out vec4 colour;

void main() {
    colour = texture(source, uv);
}
#endif
