// A 24-hour clock on four digits, for an ATmega328P at 16 MHz. It ticks, and chimes on the hour.
//
//     D2 to D9    segments a to g and the point, lit while high
//     A2 to A5    the digits from the left, selected while low
//     D10, D12    buttons to ground, which set the hours and the minutes
//     A1          a button to ground, which shows the seconds while it is held
//     D11         a speaker
//     A0          a potentiometer, for brightness
//
// Timer 1 gives each digit a turn of one millisecond, and so also keeps the time. Timer 2 makes the notes.

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdbool.h>
#include <stdint.h>

// ---- The digits ----

#define DIGITS 4
#define DIGIT_PINS (_BV(PC2) | _BV(PC3) | _BV(PC4) | _BV(PC5))
#define SEGMENT_PINS_D 0xFC  // a to f
#define SEGMENT_PINS_B 0x03  // g and the point
#define POINT 0x80

// In counts of timer 1, which are half microseconds.
#define TURN 2000
#define DIMMEST 60
#define BRIGHTEST 1900

static const uint8_t NUMERALS[] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F};  // bit 0 is segment a

// What the main loop shares with an interrupt is volatile, so that the compiler reads it afresh each time.
static volatile uint8_t segments[DIGITS];
static volatile uint8_t brightness;
static volatile uint8_t turns_taken;

// A turn begins. No digit is selected, so the segments can change without leaving a ghost.
ISR(TIMER1_COMPA_vect) {
    uint8_t digit = turns_taken++ % DIGITS;
    PORTD = (PORTD & ~SEGMENT_PINS_D) | segments[digit] << 2;
    PORTB = (PORTB & ~SEGMENT_PINS_B) | segments[digit] >> 6;
    static const uint8_t PIN_OF[DIGITS] = {_BV(PC2), _BV(PC3), _BV(PC4), _BV(PC5)};
    PORTC &= ~PIN_OF[digit];

    // The eye notices small changes in a dim light, so the square of the knob's setting feels even.
    OCR1B = DIMMEST + (uint16_t)brightness * brightness / (0xFFFF / (BRIGHTEST - DIMMEST) + 1);
}

// Part of the way through the turn, the digit is let go. The sooner that is, the dimmer it looks.
ISR(TIMER1_COMPB_vect) {
    PORTC |= DIGIT_PINS;
}

static void start_digits(void) {
    PORTC |= DIGIT_PINS;
    DDRC |= DIGIT_PINS;
    DDRD |= SEGMENT_PINS_D;
    DDRB |= SEGMENT_PINS_B;
    OCR1A = TURN - 1;
    OCR1B = DIMMEST;
    TIMSK1 = _BV(OCIE1A) | _BV(OCIE1B);
    TCCR1B = _BV(WGM12) | _BV(CS11);  // count at 16 MHz / 8, and start again after OCR1A
}

static void show(uint8_t left, uint8_t right, bool point) {
    segments[0] = NUMERALS[left / 10];
    segments[1] = NUMERALS[left % 10] | (point ? POINT : 0);
    segments[2] = NUMERALS[right / 10];
    segments[3] = NUMERALS[right % 10];
}

// ---- The speaker ----

// Timer 2 counts at 16 MHz / 128, and turns D11 over each time that it has counted this far.
#define PITCH(hz) (F_CPU / 128 / 2 / (hz) - 1)
enum { REST = 0, B4 = PITCH(494), E5 = PITCH(659), F5_SHARP = PITCH(740), G5_SHARP = PITCH(831), CLICK = PITCH(2000) };

typedef struct {
    uint8_t pitch;
    uint16_t ms;  // 0 ends the tune
} Note;

static const Note TICK[] = {{CLICK, 2}, {REST, 0}};
static const Note CHIME[] = {  // two phrases of the Westminster Quarters
    {E5, 400},       {G5_SHARP, 400}, {F5_SHARP, 400}, {B4, 800}, {REST, 300}, {B4, 400},
    {F5_SHARP, 400}, {G5_SHARP, 400}, {E5, 800},       {REST, 0},
};

static const Note *note;
static uint16_t note_ms_left;  // 0 in silence

static void play(const Note *first) {
    note = first;
    note_ms_left = note->ms;
    TCNT2 = 0;
    OCR2A = note->pitch;
    TCCR2A = _BV(WGM21) | (note->pitch == REST ? 0 : _BV(COM2A0));
}

static void start_speaker(void) {
    DDRB |= _BV(PB3);
    TCCR2B = _BV(CS22) | _BV(CS20);
}

// ---- The buttons and the knob ----

#define SETTLED_MS 20  // a contact bounces for a few milliseconds as it closes
#define REPEAT_AFTER_MS 600
#define REPEAT_EVERY_MS 300

// Call this every millisecond. It is true once for a press, and then again and again while the button is held.
static bool is_pressed(bool is_down, uint16_t *down_ms) {
    *down_ms = is_down ? *down_ms + 1 : 0;
    if (*down_ms == REPEAT_AFTER_MS) {
        *down_ms -= REPEAT_EVERY_MS;
        return true;
    }
    return *down_ms == SETTLED_MS;
}

static void start_controls(void) {
    PORTB |= _BV(PB2) | _BV(PB4);  // pull-ups hold these inputs high until a button pulls them low
    PORTC |= _BV(PC1);
    ADMUX = _BV(REFS0) | _BV(ADLAR);  // measure A0 against the supply, with the top eight bits in ADCH
    ADCSRA = _BV(ADEN) | _BV(ADSC) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
}

static void read_knob(void) {
    if (bit_is_set(ADCSRA, ADSC)) return;  // it is still measuring
    brightness = ADCH;
    ADCSRA |= _BV(ADSC);
}

// ---- The time ----

static uint8_t hours = 11, minutes = 59, seconds = 55;  // so that the first chime is not long in coming
static uint16_t milliseconds;

static void count_a_millisecond(void) {
    if (++milliseconds < 1000) return;
    milliseconds = 0;
    if (++seconds == 60) {
        seconds = 0;
        if (++minutes == 60) {
            minutes = 0;
            hours = (hours + 1) % 24;
            play(CHIME);
        }
    }
    if (note_ms_left == 0) play(TICK);
}

static void obey_buttons(void) {
    static uint16_t hours_down_ms, minutes_down_ms;
    if (is_pressed(bit_is_clear(PINB, PB2), &hours_down_ms)) hours = (hours + 1) % 24;
    if (is_pressed(bit_is_clear(PINB, PB4), &minutes_down_ms)) {
        minutes = (minutes + 1) % 60;
        seconds = milliseconds = 0;
    }
}

int main(void) {
    start_controls();
    start_speaker();
    start_digits();
    sei();

    for (uint8_t turns_seen = 0;; turns_seen++) {  // once in each millisecond
        while (turns_seen == turns_taken) sleep_mode();
        if (note_ms_left > 0 && --note_ms_left == 0) play(note + 1);
        count_a_millisecond();
        obey_buttons();
        read_knob();
        if (bit_is_clear(PINC, PC1)) {
            show(minutes, seconds, true);
        } else {
            show(hours, minutes, milliseconds < 500);
        }
    }
}
