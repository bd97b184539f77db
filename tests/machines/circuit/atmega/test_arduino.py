"""A sketch on the real Arduino core and its libraries. The first typed letter chooses what it does."""

import re
import subprocess
from itertools import pairwise
from pathlib import Path

import pytest

from machines.circuit.atmega import registers as io
from machines.circuit.changes import FLOATING, HIGH, LOW
from tests.machines.circuit.atmega.bench import HZ, Bench, compiled
from tests.support import need, unavailable

ARDUINO = Path("/usr/share/arduino/hardware/arduino/avr")
CORE = (
    "wiring wiring_analog wiring_digital wiring_pulse WInterrupts hooks HardwareSerial HardwareSerial0 Print Tone abi"
)
MS = HZ // 1000
SKETCH = r"""
#include <Arduino.h>
#include <EEPROM.h>
#include <avr/sleep.h>
#include <avr/wdt.h>
#include <SoftwareSerial.cpp>
#include <Wire.cpp>
#include <Stream.cpp>

volatile int count;
void counted() { count++; }
ISR(WDT_vect) { count++; }
void say(long number) { Serial.print(number); Serial.print(' '); }

void survey() {
  unsigned long began = micros();
  delay(20);
  say((micros() - began) / 100);
  EEPROM.write(1000, 42);
  say(EEPROM.read(1000));
  pinMode(2, OUTPUT);
  attachInterrupt(0, counted, RISING);
  for (int turn = 0; turn < 10; turn++) digitalWrite(2, turn & 1);
  say(count);
  count = 0;
  tone(2, 1000, 20);
  delay(30);
  say(count);
  Serial.println();
  Serial.flush();
  cli();
  sleep_mode();
}

int main() {
  init();
  Serial.begin(115200);
  delay(1);
  switch (Serial.read()) {
    case -1: survey();
    case 'e': for (;;) if (Serial.available()) Serial.write(Serial.read());
    case 't': tone(8, 440); break;
    case 'w': analogWrite(3, 51); analogWrite(5, 63); analogWrite(9, 204); say(pulseIn(9, HIGH)); break;
    case 'a':
      say(analogRead(A2));
      { long began = micros(); for (int turn = 0; turn < 20; turn++) analogRead(A2); say((micros() - began) / 20); }
      break;
    case 'b': pinMode(3, INPUT_PULLUP); attachInterrupt(1, counted, FALLING); delay(10); say(count); break;
    case 'E': { long began = millis(); EEPROM.put(0, 123456789L); say(millis() - began); break; }
    case 'i':
      Wire.begin(); Wire.beginTransmission(0x68);
      say(Wire.endTransmission()); say(Wire.requestFrom(0x68, 2));
      break;
    case 's': {
      SoftwareSerial soft(10, 11);
      soft.begin(9600); while (!soft.available()); soft.write(soft.read() + 1);
      break;
    }
    case 'z':
      cli(); WDTCSR = _BV(WDCE) | _BV(WDE); WDTCSR = _BV(WDIE); sei();
      set_sleep_mode(SLEEP_MODE_PWR_DOWN);
      while (count < 5) sleep_mode();
      say(millis());
  }
  for (;;);
}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("arduino")


@pytest.fixture(scope="module")
def sketch(folder):
    if not ARDUINO.is_dir():
        unavailable("arduino-core-avr is not installed")
    core, wire = ARDUINO / "cores/arduino", ARDUINO / "libraries/Wire/src"
    includes = [core, ARDUINO / "variants/standard", *ARDUINO.glob("libraries/*/src")]
    sources = [path for name in CORE.split() for path in core.glob(f"{name}.[cS]*")] + [wire / "utility/twi.c"]
    flags = ["-std=gnu++11", "-fno-threadsafe-statics", "-DDECIMAL_DIG=9", *(f"-I{path}" for path in includes)]
    return compiled(folder, SKETCH, *flags, *sources, core / "new.cpp")


def started(sketch, typing):
    bench = Bench(sketch)
    bench.typing = typing
    return bench


def numbers(bench, ms):
    return [int(word) for word in bench.run(ms * MS).printed.split()]


def spans(bench, pin):
    return [(level, end - start) for (start, level), (end, _) in pairwise(bench.edges(pin, 8 * MS))]


def test_time_eeprom_and_interrupts_agree_with_simavr(sketch, folder):
    need("simavr")
    theirs = subprocess.run(
        ["simavr", "-m", "atmega328p", "-f", str(HZ), "out.elf"], cwd=folder, capture_output=True, text=True, timeout=60
    )
    printed = re.search(r"(\d+ ){4}", theirs.stdout + theirs.stderr)[0]
    assert numbers(started(sketch, b""), 100) == list(map(int, printed.split())) == [200, 42, 5, 20]


def test_a_long_text_is_echoed_whole_at_the_baud_rate(sketch):
    text = bytes(range(256)) * 3
    bench, frame = started(sketch, b"e" + text), 10 * 8 * 17
    assert len(bench.run(700 * frame).printed) == pytest.approx(685, abs=5)
    assert bench.run(800 * frame).printed == text
    assert bench.advice() == []


def test_tone(sketch):
    lengths = [length for _, length in spans(started(sketch, b"t").run(100 * MS), io.PB0)]
    assert HZ / 2 / (sum(lengths) / len(lengths)) == pytest.approx(440, rel=0.002)


def test_analog_write_on_each_timer(sketch):
    bench = started(sketch, b"w")
    assert numbers(bench, 20) == [pytest.approx(1632, rel=0.01)]
    assert set(spans(bench, io.OC2B)) == {(HIGH, 102 * 64), (LOW, 408 * 64)}
    assert set(spans(bench, io.OC0B)) == {(HIGH, 64 * 64), (LOW, 192 * 64)}
    assert set(spans(bench, io.OC1A)) == {(HIGH, 408 * 64), (LOW, 102 * 64)}
    assert bench.advice() == []


def test_analog_read(sketch):
    bench = started(sketch, b"a")
    bench.chip.set_analog(2, 0.25)
    assert numbers(bench, 10) == [256, pytest.approx(112, abs=1)]  # the microseconds that it is known to take


def test_a_button_interrupts(sketch):
    bench = started(sketch, b"b")
    for turn in range(6):
        bench.run((2 + turn) * MS).chip.set_input(io.INT1, FLOATING if turn % 2 else LOW)
    assert numbers(bench, 20) == [3]


def test_four_bytes_of_eeprom_wait_for_three_writes(sketch):
    bench = started(sketch, b"E")
    assert numbers(bench, 20) == [pytest.approx(10.2, abs=1)]
    assert int.from_bytes(bench.board.eeprom[:4], "little") == 123456789


def test_wire_finds_no_device_and_carries_on(sketch):
    bench = started(sketch, b"i")
    assert numbers(bench, 10) == [2, 0]
    (advice,) = bench.advice()
    assert advice.startswith("Absent peripheral: the program calls I2C device 0x68 at ")


def test_software_serial_hears_and_answers(sketch):
    bench, bit = started(sketch, b"s"), HZ // 9600
    for index in range(10):
        bench.run(3 * MS + index * bit).chip.set_input(2, (0x200 | ord("H") << 1) >> index & 1)
    began = bench.run(10 * MS).edges(3, 3 * MS)[0][0]
    assert sum(bench.level(3, began + bit // 2 + index * bit) << index for index in range(10)) == 0x200 | ord("I") << 1


def test_millis_stands_still_in_power_down(sketch):
    bench = started(sketch, b"z")
    assert numbers(bench, 80) == []
    assert bench.advice() == []
    assert numbers(bench, 90) == [1]
