// The SPI port, which sends a byte to a chain of shift registers far faster than a loop could.
// Its data comes out on D11, highest bit first, and its clock on D13.

#include <avr/io.h>
#include <stdint.h>

static inline void start_spi(void) {
    // D10 must be an output too. As an input, a low level on it would stop the port.
    DDRB |= _BV(PB2) | _BV(PB3) | _BV(PB5);
    SPCR = _BV(SPE) | _BV(MSTR);
    SPSR = _BV(SPI2X);  // 8 million bits a second
}

static inline __attribute__((always_inline)) void send_spi(uint8_t byte) {
    SPDR = byte;
    loop_until_bit_is_set(SPSR, SPIF);
}
