// A television's colour decoder. A texel holds four samples, one cycle of the carrier, and the carrier turns
// half a cycle from line to line. So comparing a line with its neighbours combs the colour from the detail.
#include "screen"

#ifdef FRAGMENT
uniform sampler2D cycles;

out vec4 chroma;    // U and V, in 255ths of the DAC's steps

void main() {
    vec2 line = vec2(0.0, 1.0 / float(textureSize(cycles, 0).y));
    vec4 above = texture(cycles, uv - line), here = texture(cycles, uv), below = texture(cycles, uv + line);
    vec4 combed = (0.5 * here - 0.25 * (above + below)) * ((int(gl_FragCoord.y) & 1) == 0 ? 1.0 : -1.0);
    chroma = vec4(combed.x - combed.z, combed.w - combed.y, 0.0, 0.0) * 0.5;
}
#endif
