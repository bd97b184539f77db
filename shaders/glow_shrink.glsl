// Shrink the light for the glow: the mean of a 4x4 block of texels.
#include "screen"
#include "common"

#ifdef FRAGMENT
uniform sampler2D source;

out vec4 light;

void main() {
    vec2 texel = 1.0 / vec2(textureSize(source, 0));
    light = 0.25 * (texture(source, uv + texel) + texture(source, uv - texel)
                  + texture(source, uv + texel * vec2(1, -1)) + texture(source, uv + texel * vec2(-1, 1)));
    light.rgb = bounded(light.rgb);
}
#endif
