"""The ATmega328P of an Arduino Uno or Nano: its memories and peripherals, round the AVR core."""
