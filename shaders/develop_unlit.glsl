// Draw the picture as it would be with every LED off.
#include "tone"

#ifdef FRAGMENT
void main() {
    show(on_screen(hardware() * room));
}
#endif
