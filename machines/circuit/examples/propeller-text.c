// A spinning arm of 32 LEDs writes in the air, for an ATmega328P at 16 MHz. Like a coin, it has a word above and a line
// below, and both are upright. The lower one is the speed that it has measured.
//
//     D11, D13    the data and the clock of two STP16CP05s in a chain, whose outputs run from the hub outwards
//     D10         their latch
//     D2          the index sensor, which pulls it low as the arm points up. The arm turns clockwise
//
// No motor keeps its speed, so fixed delays would let the text drift and stretch. This times each turn, and shares the
// next one out into equal steps. The arm shows one spoke of the picture in each.

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <util/atomic.h>

#include "font.h"
#include "spi.h"

// ---- The arm ----

#define STEPS 128  // a power of two, since dividing by any other number is slow
#define LATCH _BV(PB2)
#define COUNTS_PER_MINUTE (F_CPU / 64 * 60)        // of timer 1, which runs freely and wraps round every 262 ms
#define SHORTEST_TURN (COUNTS_PER_MINUTE / 10000)  // anything quicker is the sensor chattering

static volatile uint32_t spokes[STEPS];  // clockwise from the top, with bit 0 at the hub
static volatile uint16_t turn_counts;    // how long the last turn took; 0 if that is not known
static uint16_t turn_began;
static bool has_begun;
static uint8_t step;

static void light(uint32_t leds) {
    send_spi(leds >> 24);
    send_spi(leds >> 16);
    send_spi(leds >> 8);
    send_spi(leds);
    PORTB |= LATCH;
    PORTB &= ~LATCH;
}

// Shows a spoke, and sets the alarm for the next. Each is reckoned from the index, so that errors do not add up.
static void take_step(void) {
    if (step == STEPS) {  // the arm is slowing down, and the index is late
        light(0);
        return;
    }
    light(spokes[step++]);
    OCR1A = turn_began + (uint32_t)turn_counts * step / STEPS;
}

ISR(TIMER1_COMPA_vect) {
    take_step();
}

// The index: one turn ends, and the next begins.
ISR(INT0_vect) {
    uint16_t now = TCNT1;
    uint16_t elapsed = now - turn_began;  // which is right even if the timer has wrapped round
    if (has_begun && elapsed < SHORTEST_TURN) return;
    turn_counts = has_begun ? elapsed : 0;
    turn_began = now;
    has_begun = true;
    step = turn_counts ? 0 : STEPS;
    take_step();
    OCR1B = now - 1;
    TIFR1 = _BV(OCF1A) | _BV(OCF1B);  // writing a 1 cancels an alarm that is left over from the last turn
}

// The timer has come all the way round with no index. The arm is too slow to be timed.
ISR(TIMER1_COMPB_vect) {
    has_begun = false;
}

static void start_arm(void) {
    start_spi();
    step = STEPS;
    TIMSK1 = _BV(OCIE1A) | _BV(OCIE1B);
    TCCR1B = _BV(CS11) | _BV(CS10);  // count at 16 MHz / 64
    PORTD |= _BV(PD2);               // the sensor can only pull down, so it needs the pull-up
    EICRA = _BV(ISC01);              // interrupt as D2 falls
    EIFR = _BV(INTF0);
    EIMSK = _BV(INT0);
}

// ---- The picture ----

#define RINGS (1UL << 31 | 1UL << 11)
#define TEXT_LED 14  // the innermost that text uses. A dot is two LEDs high
#define CHARACTER_STEPS (GLYPH_WIDTH + 1)

typedef enum { UPPER, LOWER } Half;

// Returns a column of a line of text, or nothing beyond its ends.
static uint8_t text_column(const char *text, int16_t column) {
    if (column < 0 || column >= (int16_t)strlen(text) * CHARACTER_STEPS) return 0;
    if (column % CHARACTER_STEPS == GLYPH_WIDTH) return 0;
    return glyph_column(text[column / CHARACTER_STEPS], column % CHARACTER_STEPS);
}

// Writes up to ten characters, centred. In the lower half the arm goes from right to left and points down, so there
// the columns are taken backwards, and each is turned over.
static void write(Half half, const char *text) {
    int16_t margin = (STEPS / 2 - (int16_t)strlen(text) * CHARACTER_STEPS) / 2;
    for (uint8_t from_left = 0; from_left < STEPS / 2; from_left++) {
        uint8_t dots = text_column(text, from_left - margin);
        uint32_t leds = RINGS;
        for (uint8_t up = 0; up < GLYPH_HEIGHT; up++) {
            uint8_t outwards = half == UPPER ? up : GLYPH_HEIGHT - 1 - up;
            if (dots >> up & 1) leds |= 3UL << (TEXT_LED + 2 * outwards);
        }
        uint8_t left = STEPS * 3 / 4;
        uint8_t spoke = (half == UPPER ? left + from_left : left - 1 - from_left) % STEPS;
        ATOMIC_BLOCK(ATOMIC_FORCEON) {  // an interrupt must not find only some of the four bytes changed
            spokes[spoke] = leds;
        }
    }
}

// Writes the speed to the nearest ten. It must move by more than half of that, or it could waver between two figures.
static void write_speed(void) {
    static int16_t written_rpm;
    uint16_t counts;
    ATOMIC_BLOCK(ATOMIC_FORCEON) {
        counts = turn_counts;
    }
    if (counts == 0) return;
    int16_t rpm = COUNTS_PER_MINUTE / counts;
    if (abs(rpm - written_rpm) < 8) return;
    written_rpm = (rpm + 5) / 10 * 10;
    char text[sizeof "10000 RPM"];
    write(LOWER, strcat(itoa(written_rpm, text, 10), " RPM"));
}

int main(void) {
    start_arm();
    sei();
    write(UPPER, "PHOSPHENE");
    for (;;) {
        write_speed();
        sleep_mode();
    }
}
