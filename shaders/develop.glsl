// Draw the whole picture: the hardware with its LEDs' light.
#include "tone"

#ifdef FRAGMENT
void main() {
    show(on_screen(with_leds(hardware())));
}
#endif
