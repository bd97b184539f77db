// The linear light of a panel.
#include "circuit/spots"

#ifdef FRAGMENT
out vec4 light;

void main() {
    light = vec4(spot_light(), 1.0);
}
#endif
