"""The addresses of the ATmega328P's registers in the data space, and the numbers of its pins.

The board's `memory` holds each register as a program would read it. A register's bits are named beside its peripheral.
"""

import numpy as np

IO_END = 0x100

PINB, DDRB, PORTB, PINC, DDRC, PORTC, PIND, DDRD, PORTD = range(0x23, 0x2C)
TIFR0, TIFR1, TIFR2 = range(0x35, 0x38)
PCIFR, EIFR, EIMSK, GPIOR0, EECR, EEDR, EEARL, EEARH, GTCCR, TCCR0A, TCCR0B, TCNT0, OCR0A, OCR0B = range(0x3B, 0x49)
GPIOR1, GPIOR2, SPCR, SPSR, SPDR = range(0x4A, 0x4F)
ACSR, SMCR, MCUSR, MCUCR, SPMCSR = 0x50, 0x53, 0x54, 0x55, 0x57
WDTCSR, CLKPR, PRR, OSCCAL, PCICR, EICRA = 0x60, 0x61, 0x64, 0x66, 0x68, 0x69
PCMSK0, PCMSK1, PCMSK2, TIMSK0, TIMSK1, TIMSK2 = range(0x6B, 0x71)
ADCL, ADCH, ADCSRA, ADCSRB, ADMUX = range(0x78, 0x7D)
DIDR0, DIDR1, TCCR1A, TCCR1B, TCCR1C = range(0x7E, 0x83)
TCNT1L, TCNT1H, ICR1L, ICR1H, OCR1AL, OCR1AH, OCR1BL, OCR1BH = range(0x84, 0x8C)
TCCR2A, TCCR2B, TCNT2, OCR2A, OCR2B = range(0xB0, 0xB5)
ASSR = 0xB6
TWBR, TWSR, TWAR, TWDR, TWCR, TWAMR = range(0xB8, 0xBE)
UCSR0A, UCSR0B, UCSR0C, UBRR0L, UBRR0H, UDR0 = 0xC0, 0xC1, 0xC2, 0xC4, 0xC5, 0xC6

PRADC, PRUSART0, PRSPI, PRTIM1, PRTIM0, PRTIM2, PRTWI = 0x01, 0x02, 0x04, 0x08, 0x20, 0x40, 0x80  # of PRR

# A set of pins is a mask, in which the ports B, C and D have a byte each.
PIN_COUNT, ALL_PINS = 24, 0xFF7FFF  # there is no PC7
PB0, PC0, PD0 = 0, 8, 16
ICP1, OC1A, OC1B, OC2A = range(PB0, PB0 + 4)
SS, MOSI, MISO, SCK = range(PB0 + 2, PB0 + 6)
RXD, TXD, INT0, INT1, T0, T1, AIN0, AIN1 = range(PD0, PD0 + 8)
OC2B, XCK, OC0B, OC0A = range(PD0 + 3, PD0 + 7)

# The bits of each register that simply keep what is written to them. Flags, strobes and reserved bits do not.
_WHOLLY_KEPT = (
    *(DDRB, PORTB, DDRD, PORTD, GPIOR0, GPIOR1, GPIOR2, EEDR, EEARL, SPCR, OSCCAL, PCMSK0, PCMSK2),
    *(OCR0A, OCR0B, OCR2A, OCR2B, TWBR, TWAR, TWDR, UCSR0C, UBRR0L),
)
_PARTLY_KEPT = (
    {DDRC: 0x7F, PORTC: 0x7F, EIMSK: 0x03, EICRA: 0x0F, PCICR: 0x07, PCMSK1: 0x7F, EECR: 0x08, EEARH: 0x03}
    | {TCCR0A: 0xF3, TCCR0B: 0x0F, TCCR1A: 0xF3, TCCR1B: 0xDF, TCCR2A: 0xF3, TCCR2B: 0x0F, GTCCR: 0x83, ASSR: 0x60}
    | {TIMSK0: 0x07, TIMSK1: 0x27, TIMSK2: 0x07, SPSR: 0x01, SMCR: 0x0F, MCUCR: 0x10, PRR: 0xEF, SPMCSR: 0x80}
    | {ACSR: 0xCF, ADCSRA: 0xAF, ADCSRB: 0x47, ADMUX: 0xEF, DIDR0: 0x3F, DIDR1: 0x03}
    | {TWSR: 0x03, TWCR: 0x75, TWAMR: 0xFE, UCSR0A: 0x03, UCSR0B: 0xFD, UBRR0H: 0x0F}
)
KEPT_BITS = np.array([0xFF if at in _WHOLLY_KEPT else _PARTLY_KEPT.get(at, 0) for at in range(IO_END)])

RESET_VALUES = {TWSR: 0xF8, TWAR: 0xFE, TWDR: 0xFF, UCSR0A: 0x20, UCSR0C: 0x06}  # all others are 0
