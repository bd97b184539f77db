// An 8x8x8 cube with 64 levels of brightness, for an ATmega328P at 16 MHz. Six animations fade into one another.
//
//     D11, D13    the data and the clock of four STP16CP05s in a chain, which sink the 64 upright wires
//     D9          their latch
//     D10         their /OE, which blanks the cube while it is high
//     A0 to A2    the address of a 74HC138, which chooses the layer
//     D2          a button to ground, for the next animation
//
// An LED is only ever on or off. To shade it, its layer is shown six times: once for each bit of the brightness, and
// each time for twice as long as the last. These six pictures are the layer's "bit planes". With shades, a shape can
// lie between two LEDs, and so it glides where it would otherwise jump.

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/pgmspace.h>
#include <avr/sleep.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "spi.h"

#define SIZE 8
#define EACH(i) for (uint8_t i = 0; i < SIZE; i++)

// ---- The scan ----

// Timer 1 gives each plane a slot, and works /OE by itself, so the light is exact however late the interrupt is.
// A slot begins in the dark, while the plane is sent. With these lengths, the cube is scanned 150 times a second.
#define PLANES 6
#define DARK_CYCLES 384
#define SHORTEST_CYCLES 175
#define SLOT_TOP(plane) (DARK_CYCLES + (SHORTEST_CYCLES << (plane)) - 1)
#define SCANS_PER_FRAME 3
#define LATCH _BV(PB1)

typedef uint8_t Frame[SIZE][PLANES][SIZE];  // [z][plane][y], with a bit for each x

// One frame is shown while the other is made. They change places between two scans, so that neither is seen in part.
static Frame frames[2];
static volatile uint8_t shown;
static volatile bool is_next_ready;

ISR(TIMER1_OVF_vect) {
    static const uint16_t NEXT_TOP[] = {SLOT_TOP(1), SLOT_TOP(2), SLOT_TOP(3), SLOT_TOP(4), SLOT_TOP(5), SLOT_TOP(0)};
    static const uint8_t *lines = frames[0][0][0];
    static uint8_t layer, plane, scans;

    PORTC = layer;  // first of all, so that the last layer's transistor has time to let go
    for (const uint8_t *line = lines + SIZE; line != lines;) send_spi(*--line);
    PORTB |= LATCH;
    PORTB &= ~LATCH;
    OCR1A = NEXT_TOP[plane];  // the timer holds this back until the next slot begins

    lines += SIZE;
    if (++plane < PLANES) return;
    plane = 0;
    if (++layer < SIZE) return;
    layer = 0;
    if (scans < SCANS_PER_FRAME) scans++;
    if (scans == SCANS_PER_FRAME && is_next_ready) {
        scans = 0;
        shown ^= 1;
        is_next_ready = false;
    }
    lines = frames[shown][0][0];
}

static void start_scan(void) {
    start_spi();
    DDRB |= LATCH;
    DDRC = _BV(PC0) | _BV(PC1) | _BV(PC2);
    OCR1A = SLOT_TOP(0);
    OCR1B = DARK_CYCLES - 1;
    TIMSK1 = _BV(TOIE1);
    TCCR1A = _BV(COM1B1) | _BV(WGM11) | _BV(WGM10);  // fast PWM: D10 is high from the slot's start until OCR1B
    TCCR1B = _BV(WGM13) | _BV(WGM12) | _BV(CS10);    // count every cycle, up to OCR1A
}

// ---- The picture ----

static uint8_t picture[SIZE][SIZE][SIZE];  // [z][y][x]: each LED's light, from 0 to 255
static uint8_t fade;                       // the strength of the animation that is being drawn

// Returns so many 256ths of a value. The chip has no floating point, but multiplies two bytes in two cycles.
static inline uint8_t scale(uint8_t value, uint8_t share) {
    return ((uint16_t)value * share + value) >> 8;
}

static void add_light(uint8_t x, uint8_t y, uint8_t z, uint8_t light) {
    if (x >= SIZE || y >= SIZE || z >= SIZE) return;
    uint16_t sum = picture[z][y][x] + scale(light, fade);
    picture[z][y][x] = sum > 255 ? 255 : sum;
}

// Slices the picture into planes by the top six bits of each light, hands it to the scan, and clears it.
static void show_picture(void) {
    while (is_next_ready) sleep_mode();
    EACH(z) EACH(y) {
        const uint8_t *lights = picture[z][y];
        uint8_t weight = 256 >> PLANES;
        for (uint8_t plane = 0; plane < PLANES; plane++, weight <<= 1) {
            uint8_t line = 0;
            EACH(x) {
                line >>= 1;
                if (lights[x] & weight) line |= 0x80;
            }
            frames[!shown][z][plane][y] = line;
        }
    }
    is_next_ready = true;
    memset(picture, 0, sizeof picture);
}

// ---- Geometry in whole numbers ----

// Places are measured from the middle of the cube, in sixteenths of the gap between two LEDs.
#define GAP 16
#define EDGE 56

static inline int8_t place_of(uint8_t led) {
    return led * GAP - EDGE;
}

// An angle is a byte, with 256 to the turn, so it wraps round by itself. The result runs from -127 to 127.
static int8_t sine(uint8_t angle) {
    static const uint8_t QUARTER[] PROGMEM = {
        0,   3,   6,   9,   12,  16,  19,  22,  25,  28,  31,  34,  37,  40,  43,  46,  49,  51,  54,  57,  60,  63,
        65,  68,  71,  73,  76,  78,  81,  83,  85,  88,  90,  92,  94,  96,  98,  100, 102, 104, 106, 107, 109, 111,
        112, 113, 115, 116, 117, 118, 120, 121, 122, 122, 123, 124, 125, 125, 126, 126, 126, 127, 127, 127, 127,
    };
    uint8_t in_half = angle % 128;
    int8_t size = pgm_read_byte(&QUARTER[in_half <= 64 ? in_half : 128 - in_half]);
    return angle < 128 ? size : -size;
}

static int8_t cosine(uint8_t angle) {
    return sine(angle + 64);
}

// Returns a place that swings to and fro, as far as `reach` each way.
static int8_t swing(uint8_t angle, int8_t reach) {
    return sine(angle) * reach >> 7;
}

// Returns the distance from the middle. The square root is found a bit at a time.
static uint8_t distance(int8_t x, int8_t y, int8_t z) {
    uint16_t square = x * x + y * y + z * z;
    uint8_t root = 0;
    for (uint8_t bit = 0x80; bit; bit >>= 1) {
        uint8_t guess = root | bit;
        if ((uint16_t)guess * guess <= square) root = guess;
    }
    return root;
}

// Returns the light of an LED that is so far from a shape. Two neighbours' shares always add up to the same.
static inline uint8_t glow(int16_t away) {
    return abs(away) < GAP ? 127 + cosine(away * (128 / GAP)) : 0;
}

// Draws a point at any height on one upright wire, by sharing its light between the LEDs below and above it.
static void draw_on_wire(uint8_t x, uint8_t y, int8_t height, uint8_t light) {
    uint8_t z = (uint8_t)(height + EDGE) / GAP, below = glow(height - place_of(z));
    add_light(x, y, z, scale(light, below));
    add_light(x, y, z + 1, scale(light, 255 - below));
}

// Draws a point anywhere in the cube, by sharing its light among the four wires round it.
static void draw_point(int8_t across, int8_t deep, int8_t height, uint8_t light) {
    uint8_t left = (uint8_t)(across + EDGE) / GAP, back = (uint8_t)(deep + EDGE) / GAP;
    for (uint8_t x = left; x <= left + 1; x++) {
        for (uint8_t y = back; y <= back + 1; y++) {
            draw_on_wire(x, y, height, scale(light, scale(glow(across - place_of(x)), glow(deep - place_of(y)))));
        }
    }
}

// ---- The animations. Each draws the picture for a time, which is counted in frames: 50 to the second ----

// A sheet of water, on which two swells cross. The crests are brighter than the troughs.
static void waves(uint16_t time) {
    EACH(y) EACH(x) {
        int8_t height = swing(x * 26 + y * 8 - time * 3, 36) + swing(y * 24 - x * 6 + time * 2, 16);
        draw_on_wire(x, y, height, 170 + height * 3 / 2);
    }
}

// Hollow balls grow from the middle, each as the last leaves by the corners. One eighth is worked out, and mirrored.
static void shells(uint16_t time) {
    const uint8_t APART = 80;
    uint8_t radius = time * 3 / 4 % APART;
    for (uint8_t z = 0; z < SIZE / 2; z++) {
        for (uint8_t y = 0; y < SIZE / 2; y++) {
            for (uint8_t x = 0; x < SIZE / 2; x++) {
                uint8_t out = distance(place_of(x), place_of(y), place_of(z));
                uint8_t light = glow(out - radius) + glow(out - radius - APART);
                light = scale(scale(light, light), 255 - out * 3 / 2);  // squared, to make the shell thinner
                if (light == 0) continue;
                EACH(corner) add_light(corner & 1 ? 7 - x : x, corner & 2 ? 7 - y : y, corner & 4 ? 7 - z : z, light);
            }
        }
    }
}

// Drops fall down the wires, each with a fading tail. A wire's luck sets its speed and its start.
static void rain(uint16_t time) {
    const uint8_t TAIL = 5;  // LEDs
    uint16_t luck = 1;
    EACH(y) EACH(x) {
        luck = luck * 25173 + 13849;  // the same numbers in every frame, but with no pattern that shows
        uint8_t speed = 7 + (luck >> 13);
        int16_t fallen = (time * speed / 4 + (luck >> 4)) % (20 * GAP);
        if (fallen >= (SIZE + TAIL) * GAP) continue;
        EACH(z) {
            int16_t behind = fallen - (SIZE - z) * GAP;
            if (behind <= 0) {
                add_light(x, y, z, glow(behind));
            } else if (behind < TAIL * GAP) {
                uint8_t left = 255 - behind * 3;
                add_light(x, y, z, scale(left, scale(left, left)));
            }
        }
    }
}

// Two strands wind round each other.
static void helix(uint16_t time) {
    for (int8_t height = -EDGE; height <= EDGE; height += GAP / 2) {
        uint8_t angle = time * 2 + height * 3 / 2;
        int8_t across = swing(angle + 64, 42), deep = swing(angle, 42);
        draw_point(across, deep, height, 220);
        draw_point(-across, -deep, height, 220);
    }
}

// A flat sheet tumbles about the middle. An LED's distance from it is the dot product of its place and the normal.
static void sheet(uint16_t time) {
    uint8_t tilt = time * 3 / 2, heading = time / 2;
    int8_t normal_x = swing(heading + 64, sine(tilt)), normal_y = swing(heading, sine(tilt)), normal_z = cosine(tilt);
    EACH(z) EACH(y) {
        int16_t away = place_of(0) * normal_x + place_of(y) * normal_y + place_of(z) * normal_z;
        EACH(x) {
            uint8_t light = glow(away >> 7);
            if (light) add_light(x, y, z, scale(light, 180));
            away += GAP * normal_x;
        }
    }
}

// Two comets swoop round the cube, on opposite sides. A tail is the places at which its head has been.
static void comets(uint16_t time) {
    uint8_t light = 255;
    for (uint8_t age = 0; age < 14; age++) {
        uint16_t then = time - 2 * age;
        int8_t across = swing(then * 3, EDGE), deep = swing(then * 2 + 64, EDGE), height = swing(then * 5 / 2, EDGE);
        draw_point(across, deep, height, light);
        draw_point(-across, -deep, -height, light);
        light = scale(light, 208);
    }
}

// ---- The show ----

static void (*const ANIMATIONS[])(uint16_t time) = {waves, shells, rain, helix, sheet, comets};
#define ANIMATION_COUNT (sizeof ANIMATIONS / sizeof ANIMATIONS[0])
#define FRAMES_EACH 256
#define FADE_FRAMES 32

// Returns whether the button has gone down. It is read only once a frame, which is too seldom to see it bounce.
static bool is_pressed(void) {
    static bool was_down;
    bool is_down = bit_is_clear(PIND, PD2), is_new = is_down && !was_down;
    was_down = is_down;
    return is_new;
}

int main(void) {
    PORTD |= _BV(PD2);  // the button's pull-up
    start_scan();
    sei();

    uint8_t present = 0, presses = 0;
    uint16_t time = 0, ends_at = FRAMES_EACH;
    for (;; time++) {
        uint8_t next = (present + 1) % ANIMATION_COUNT;
        presses += is_pressed();
        if (presses > 0 && time < ends_at) {  // a press during a fade waits for its end
            presses--;
            ends_at = time;
        }
        uint8_t faded = time < ends_at ? 0 : time - ends_at;
        uint8_t share = 127 - cosine(faded * (128 / FADE_FRAMES));  // which starts and ends gently
        fade = 255 - share;
        ANIMATIONS[present](time);
        if (share > 0) {
            fade = share;
            ANIMATIONS[next](faded);
        }
        show_picture();
        if (faded == FADE_FRAMES) {
            present = next;
            time = faded;
            ends_at = FRAMES_EACH;
        }
    }
}
