// Turn the composite signal into the light of the three phosphors. What is left of the signal once the colour
// has been taken out is the luminance, so sharp edges keep some dots of the carrier, as on a real set.
#include "screen"

#ifdef FRAGMENT
uniform sampler2D signal, chroma;
uniform float black;    // the DAC's code for black
uniform mat3 to_rgb;    // from luminance, U and V in steps, with hue and saturation worked in
uniform float fresh;    // the share of the glow that this picture replaces

out vec4 glow;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec2 colour = texture(chroma, uv).xy * 255.0;
    int phase = pixel.x + 2 * pixel.y;
    float carrier = ((phase & 1) == 0 ? colour.x : -colour.y) * ((phase & 2) == 0 ? 1.0 : -1.0);
    float luminance = texelFetch(signal, pixel, 0).r * 255.0 - black - carrier;
    vec3 drive = max(to_rgb * vec3(luminance, colour), 0.0);
    glow = vec4(drive * drive * (0.8 + 0.2 * drive), fresh);    // a tube's gamma, of about 2.2
}
#endif
