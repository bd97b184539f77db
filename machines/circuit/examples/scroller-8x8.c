// A message scrolls across an 8x8 matrix, for an ATmega328P at 16 MHz. A line that is typed on the serial port, at
// 9600 baud, becomes the message. It is kept in the EEPROM, and so outlasts the power.
//
//     D11, D13    the data and the clock of two 74HC595s in a chain
//     D10         their latch
//     A0          a potentiometer, for speed
//
// The first chip has the rows from the top, lit while high. The second has the columns from the left, lit while low.

#include <avr/eeprom.h>
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <ctype.h>
#include <stdint.h>
#include <string.h>

#include "font.h"
#include "spi.h"

// ---- The matrix ----

#define COLUMNS 8
#define SCANS_PER_SECOND 250
#define LATCH _BV(PB2)

static volatile uint8_t picture[COLUMNS];  // from the left, with bit 0 at the bottom
static volatile uint8_t scans;

// Timer 0 calls this for each column in turn. The latch changes rows and columns at once, so there is no ghost.
ISR(TIMER0_COMPA_vect) {
    static uint8_t column;
    send_spi(~(0x80 >> column));  // what is sent first travels furthest, to the second chip
    send_spi(picture[column]);
    PORTB |= LATCH;
    PORTB &= ~LATCH;
    column = (column + 1) % COLUMNS;
    if (column == 0) scans++;
}

static void start_matrix(void) {
    start_spi();
    SPCR |= _BV(DORD);  // lowest bit first, so that a letter's foot goes to the last row
    OCR0A = F_CPU / 64 / COLUMNS / SCANS_PER_SECOND - 1;
    TIMSK0 = _BV(OCIE0A);
    TCCR0A = _BV(WGM01);             // start again after OCR0A
    TCCR0B = _BV(CS01) | _BV(CS00);  // count at 16 MHz / 64
}

// ---- The message ----

#define LONGEST 80
#define SPACE_WIDTH 3

static char message[LONGEST + 1] = "HELLO! TYPE A MESSAGE";
static char *const KEPT_MESSAGE = 0;  // its address in the EEPROM
static uint8_t next_character, next_column, blank_columns;

// Returns the next column of the message. Narrow characters such as I take up less room than the rest.
static uint8_t take_column(void) {
    while (blank_columns == 0) {
        char character = message[next_character];
        if (character == '\0') {
            next_character = 0;
            blank_columns = COLUMNS;
        } else if (next_column == GLYPH_WIDTH) {
            next_character++;
            next_column = 0;
            blank_columns = character == ' ' ? SPACE_WIDTH : 1;
        } else {
            uint8_t dots = glyph_column(character, next_column++);
            if (dots || character == '"') return dots;  // which alone has a gap inside it
        }
    }
    blank_columns--;
    return 0;
}

static void scroll(void) {
    for (uint8_t column = 0; column < COLUMNS - 1; column++) picture[column] = picture[column + 1];
    picture[COLUMNS - 1] = take_column();
}

// A new EEPROM is full of 0xFF, and one that has been cleared is full of 0. Neither can begin a message.
static void recall_message(void) {
    if (isprint(eeprom_read_byte((uint8_t *)KEPT_MESSAGE))) eeprom_read_block(message, KEPT_MESSAGE, LONGEST);
}

static void change_message(const char *text) {
    strcpy(message, text);
    next_character = next_column = 0;
    blank_columns = COLUMNS;
    // A byte takes 3.4 ms to write, and wears out in the end. So "update" writes only those that differ.
    eeprom_update_block(message, KEPT_MESSAGE, strlen(message) + 1);
}

// ---- The serial port ----

#define BAUD 9600
#define DELETE 0x7F

// Characters wait here while the main loop is busy. The two counts are bytes, so they wrap round with the buffer.
static volatile char inbox[256];
static volatile uint8_t received, taken;

ISR(USART_RX_vect) {
    char character = UDR0;
    if ((uint8_t)(received + 1) != taken) inbox[received++] = character;
}

static void put(char character) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = character;
}

static void print(const char *text) {
    while (*text) put(*text++);
}

static void start_serial(void) {
    UBRR0 = F_CPU / 16 / BAUD - 1;
    UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
}

// Gathers a line, and echoes it. An empty one is passed over, so a line can end with CR, LF or both.
static void take_typed(char character) {
    static char line[LONGEST + 1];
    static uint8_t length;
    if ((character == '\r' || character == '\n') && length > 0) {
        line[length] = '\0';
        length = 0;
        change_message(line);
        print("\r\nSaved.\r\n> ");
    } else if ((character == '\b' || character == DELETE) && length > 0) {
        length--;
        print("\b \b");
    } else if (isprint((uint8_t)character) && length < LONGEST) {
        line[length++] = character;
        put(character);
    }
}

// ---- The speed ----

#define SLOWEST 3  // columns a second
#define FASTEST 35

static uint8_t columns_per_second(void) {
    ADMUX = _BV(REFS0) | _BV(ADLAR);  // measure A0 against the supply, with the top eight bits in ADCH
    ADCSRA = _BV(ADEN) | _BV(ADSC) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);
    loop_until_bit_is_clear(ADCSRA, ADSC);
    return SLOWEST + ADCH * (FASTEST - SLOWEST) / 255;
}

int main(void) {
    recall_message();
    start_matrix();
    start_serial();
    sei();
    for (uint8_t column = 0; column < COLUMNS - 1; column++) scroll();  // so that it begins with something to see
    print("Hello! Type a message, and press Enter.\r\n> ");

    uint16_t progress = 0;
    for (;;) {  // once after each scan, so that no scan shows parts of two pictures
        uint8_t scans_seen = scans;
        while (scans == scans_seen) sleep_mode();
        if (progress >= SCANS_PER_SECOND) {
            progress -= SCANS_PER_SECOND;
            scroll();
        }
        progress += columns_per_second();
        while (taken != received) take_typed(inbox[taken++]);
    }
}
