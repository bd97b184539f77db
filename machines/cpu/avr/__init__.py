"""The AVR core of the ATmega328P."""
