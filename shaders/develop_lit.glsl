// Draw what the LEDs add to the unlit picture, as a layer to lay over it, with its alpha multiplied in.
#include "tone"

#ifdef FRAGMENT
void main() {
    vec3 surface = hardware(), unlit = on_screen(surface * room), lit = on_screen(with_leds(surface));
    vec3 way_to_white = (lit - unlit) / max(1.0 - unlit, 1e-3);
    float cover = dot(way_to_white, vec3(1.0 / 3.0));
    show(lit - unlit * (1.0 - cover));
    colour.a = cover;
}
#endif
