// Draw the top of the spinning disc, smeared along its turning.
#include "common"

#ifdef VERTEX
uniform mat4 camera;
uniform float radius, height;

out vec2 place;

void main() {
    // A fan of triangles, a little larger than the disc.
    place = gl_VertexID == 0 ? vec2(0.0) : turned(vec2(radius * 1.02, 0.0), float(gl_VertexID) * TAU / 32.0);
    gl_Position = camera * vec4(place, height, 1.0);
}
#else
uniform sampler2D means;    // by radius: the mean colour of that ring
uniform sampler2D sums;     // by angle and radius: the running sum of the ring's departure from its mean
uniform float radius;
uniform float angle, smear; // in turns: where the disc is, and how far the eye smears it
uniform vec3 eye;

in vec2 place;

out vec4 backdrop;

void main() {
    float out_by = length(place) / radius;
    float turn = atan(place.y, place.x == 0.0 ? 1e-6 : place.x) / TAU + angle;   // atan(0, 0) is undefined
    vec2 footprint = fwidth(place);
    float width = max(smear, 0.7 * length(footprint * place.yx) / (TAU * dot(place, place) + 1e-3) + 1e-6);
    vec3 colour = texture(means, vec2(out_by, 0.5)).rgb;
    if (smear < 1.0) {
        colour += (texture(sums, vec2(turn, out_by)).rgb - texture(sums, vec2(turn - width, out_by)).rgb) / width;
    }

    // A lathe leaves rings, which throw the lamp back in two spokes that do not turn with the disc.
    float spoke = dot(place, normalize(normalize(eye.xy) + vec2(-0.5, -0.55) + 1e-3)) / (out_by * radius + 1e-3);
    spoke *= spoke; spoke *= spoke; spoke *= spoke;
    colour += min(colour.r, colour.b) * 1.3 * spoke;
    backdrop = vec4(to_backdrop(colour, gl_FragCoord.xy), clamp((1.0 - out_by) / (fwidth(out_by) + 1e-6) + 0.5, 0.0, 1.0));
}
#endif
