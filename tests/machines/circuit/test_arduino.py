"""Sketches that the Arduino core builds, in a circuit: their buttons, dials, serial port, speaker and sensor."""

import os
import re
from dataclasses import replace

import numpy as np
import pytest

from machines import api
from machines.errors import InputError
from machines.frontend import snapshot
from machines.frontend.dropped import open_dropped
from machines.frontend.launch import Launch, parse_keys
from machines.frontend.probe import parse_dump
from machines.instruments.debugger import Debugger
from machines.instruments.history import History
from tests.arduino import build_sketch, hex_of
from tests.support import probe, same_state

SKETCH = """
#include <EEPROM.h>
volatile unsigned turns;
byte starts;
void __attribute__((noinline)) countTurn() { turns++; }
void setup() {
  Serial.begin(38400);
  EEPROM.write(0, starts = EEPROM.read(0) + 1);
  Serial.print("Start\\t");
  Serial.println(starts);
  DDRD |= 0xE0;
  attachInterrupt(0, countTurn, FALLING);
}
void loop() {
  digitalWrite(7, !digitalRead(4));
  analogWrite(6, analogRead(A1) / 4);
  if (digitalRead(12)) tone(8, 1000, 100);
  if (Serial.available()) Serial.write(Serial.read());
}
"""
WIRING = """
source = "{source}"
speaker = "D8"
buttons = [{{key = "a", pin = 4}}, {{key = "UP", pin = "D12", to = "VCC"}}]
potentiometers = [{{pin = "A1", label = "Dimmer", value = 0.25}}]

[[displays]]
name = "leds"
shape = "matrix"
columns = "VCC"
rows = ["D6..7"]
shades = true
"""
SPIN = 'spin = "propeller"\nindex = "!D2"\nrpm = 1500\n'


@pytest.fixture(scope="module")
def elf(tmp_path_factory):
    return build_sketch(SKETCH, tmp_path_factory.mktemp("sketch"), ["EEPROM"])


@pytest.fixture
def wiring(elf, tmp_path):
    (tmp_path / "a.hex").write_bytes(hex_of(elf).read_bytes())
    (tmp_path / "a.toml").write_text(WIRING.format(source="a.hex"))
    return tmp_path / "a.toml"


def add(wiring, first="", last=""):
    wiring.write_text(first + wiring.read_text() + last)


def test_a_button_pulls_its_pin_while_its_key_is_down(wiring):
    result = probe(Launch("circuit", str(wiring), presses=parse_keys("0.1:A:0.2")).build(), 0, 0.5)
    assert result["duty"]["leds"][0][1] == pytest.approx(0.4, abs=0.001)
    with pytest.raises(InputError, match="has no key 'B'; it has A UP"):
        Launch("circuit", str(wiring), presses=parse_keys("0.1:B")).build()


@pytest.mark.parametrize(("settings", "duty"), [({}, 0.25), ({"a1": 0.75}, 0.75), ({"a1": 0}, 0)])
def test_a_potentiometer_starts_where_the_file_says_unless_the_user_does(wiring, settings, duty):
    machine = Launch("circuit", str(wiring), settings).build()
    assert probe(machine, 0.05, 0.2)["duty"]["leds"][0][0] == pytest.approx(duty, abs=0.008)
    assert [dial.label for name, dial in machine.dials.items() if name[1:].isdigit()] == ["Dimmer"]


def test_a_tone_reaches_the_speaker(wiring):
    machine = Launch("circuit", str(wiring), presses=parse_keys("0.1:UP:0.0003")).build()
    assert probe(machine, 0, 0.4)["speaker_edges"] == pytest.approx(200, abs=3)


def test_the_serial_port_carries_any_text_both_ways(wiring):
    board, text = api.load("circuit", wiring), "lower case, 21 °C\n" * 30
    board.type(text)
    board.run(0.3)
    assert board.tty == "Start\t0\r\n" + text


def test_the_monitor_sends_a_line_when_it_is_finished(wiring):
    machine = Launch("circuit", str(wiring)).build()
    machine.terminal.key_in("Hix\b")
    assert probe(machine, 0.02, 0.02)["tty"] == ""
    machine.terminal.key_in("\r")
    assert probe(machine, 0, 0.02)["tty"] == "Hi\n"


@pytest.mark.parametrize(
    ("line", "settings", "hz"), [("", {}, 976.6), ("clock_hz = 8e6", {}, 488.3), ("", {"clock_hz": 4e6}, 244.1)]
)
def test_the_clock_sets_the_pace(wiring, line, settings, hz):
    add(wiring, first=line)
    result = probe(Launch("circuit", str(wiring), settings).build(), 0.1, 0.2)
    assert result["leds"]["leds"]["refresh_hz"][0][0] == pytest.approx(hz, abs=0.2)


def test_the_sensor_pulses_once_in_each_turn_at_the_speed_on_the_dial(wiring, elf):
    add(wiring, last=SPIN)
    board = api.load("circuit", wiring, loads=[elf])
    board.run(0.41)
    assert board.memory("turns", 2) == bytes([10, 0])
    board.set(rpm=3000)
    board.run(0.4)
    assert board.memory("turns", 2) == bytes([30, 0])


def test_exporting_again_restarts_it_and_the_eeprom_keeps_its_bytes(wiring):
    launch = Launch("circuit", str(wiring))
    machine = launch.build()
    machine.run_for(0.05)
    assert wiring.with_name("a.hex") in machine.sources
    os.utime(wiring.with_name("a.hex"))
    launch.restart(machine)
    assert probe(machine, 0, 0.05)["tty"] == "Start\t1\r\n"


def test_running_on_from_a_snapshot_or_a_rewind_equals_never_having_stopped(wiring, tmp_path):
    add(wiring, last=SPIN)
    launch = Launch("circuit", str(wiring), presses=parse_keys("0.1:A:0.2 0.15:UP"), typing="x" * 3000)
    stopped, unbroken = launch.build(), launch.build()
    stopped.run_for(0.117)
    snapshot.save(stopped, tmp_path / "half")
    history = History(stopped)
    history.note(0.1)
    stopped.run_for(0.1)
    history.go_back()
    wiring.with_name("a.hex").unlink()
    resumed = snapshot.load(tmp_path / "half")
    results = [probe(resumed, 0, 0.3), probe(stopped, 0, 0.3), probe(unbroken, 0.117, 0.3)]
    assert results[0]["tty"] and results[0]["speaker_edges"]
    assert all(result | {"wall_seconds": 0} == results[0] | {"wall_seconds": 0} for result in results)
    assert same_state(resumed, unbroken) and same_state(stopped, unbroken)


def test_how_time_is_cut_up_makes_no_difference(wiring):
    add(wiring, last=SPIN)
    whole, pieces = (Launch("circuit", str(wiring), typing="abc" * 50).build() for _ in range(2))
    whole.run(200)
    for _ in range(200):
        pieces.run(1)
    assert np.array_equal(whole.processor.memory, pieces.processor.memory) and whole.cycles == pieces.cycles


def test_the_debugger_stops_in_a_function_and_names_it(wiring, elf):
    add(wiring, last=SPIN)
    machine = Launch("circuit", str(wiring), loads=[str(elf)]).build()
    debugger = Debugger(machine)
    debugger.toggle_watchpoint(machine.processor.symbols["turns"])
    machine.run(10)
    debugger.run(100, lambda output: None)
    assert "countTurn" in debugger.stop and "sketch.ino, line 5" in debugger.stop
    assert machine.seconds == pytest.approx(0.04, abs=1e-4)
    at_stop = debugger.listing.instruction(machine.processor.pc)
    debugger.step()
    debugger.run(10, lambda output: None)
    assert debugger.stop == "Stepped"
    assert at_stop.text == "ret" and "INT0_vect" in machine.processor.locate(machine.processor.pc)
    remarks = [debugger.listing.remark(line) for line in debugger.listing.around(at_stop.address, 6, 7)]
    assert any(remark.startswith("countTurn") and remark.endswith("{ turns++; }") for remark in remarks)


def test_a_sketch_that_is_dropped_on_a_trace_takes_its_place(elf):
    launch, machine = open_dropped(elf, Launch("circuit", "cured-digits"))
    assert machine.plan.has_processor and machine.plan.source_name == elf.name
    assert (launch.kernels, replace(launch, loads=[]).kernels) == ("circuit+", "circuit")


def test_a_sketch_with_no_wiring_is_told_what_it_needs(wiring):
    with pytest.raises(InputError, match=r"this is an Arduino sketch, which needs .*phosphene new circuit"):
        open_dropped(wiring.with_name("a.hex"), None)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("D6..7", "D19..20", r"line 11: .*an Arduino has no pin 'D20'"),
        ('key = "a"', 'key = "up"', r"line 4: buttons\[2\].key: 'UP' is taken"),
        ('key = "a"', 'key = ""', r"line 4: buttons\[1\].key: it should name a key"),
        ("pin = 4", 'pin = "GND"', r"line 4: buttons\[1\].pin: it should be one of the source's own"),
        ("pin = 4", "pin = 12", r"line 4: buttons\[2\].to: another button pulls"),
        ('"A1"', '"D3"', r"line 5: potentiometers\[1\].pin: it should be an analog input"),
        ("0.25", "512", r"line 5: potentiometers\[1\].value: it should be a number from 0 to 1"),
        ('speaker = "D8"', "clock_hz = 16", r"line 3: clock_hz: it should be a number from"),
        ('"D8"', '"D88"', r"line 3: speaker: an Arduino has no pin"),
    ],
)
def test_a_mistake_names_its_line_its_key_and_its_cause(wiring, old, new, words):
    wiring.write_text(wiring.read_text().replace(old, new))
    with pytest.raises(InputError, match=words):
        Launch("circuit", str(wiring)).build()


def test_with_a_trace_the_keys_that_are_for_a_sketch_are_said_to_be_idle(wiring):
    trace = Launch("circuit", "cured-digits").build().firmware / "cured-digits.vcd"
    assert "no use for buttons or potentiometers" in api.load("circuit", wiring, loads=[trace]).notes[-1]


def test_a_dial_gives_up_its_hotkeys_to_a_button(wiring):
    assert Launch("circuit", str(wiring)).build().dials["brightness"].hotkeys == "kl"
    wiring.write_text(wiring.read_text().replace('key = "a"', 'key = "L"'))
    assert Launch("circuit", str(wiring)).build().dials["brightness"].hotkeys == ""


def test_printing_before_the_serial_port_is_on_is_named(wiring, tmp_path):
    sketch = build_sketch('void setup() {}\nvoid loop() { Serial.println("Hello"); }', tmp_path)
    board = api.load("circuit", wiring, loads=[sketch])
    board.run(0.01)
    assert [warning.partition(":")[0] for warning in board.warnings] == ["Serial is off"]


SCANNER = """
const byte SHAPES[] = {0x06, 0x5B, 0x4F, 0x66};
void setup() {
  for (byte pin = 2; pin <= %(last_output)d; pin++) { digitalWrite(pin, pin >= 10); pinMode(pin, OUTPUT); }
}
void loop() {
  for (byte digit = 0; digit < 4; digit++) {
    digitalWrite(10 + (digit + 3) %% 4, HIGH);
    if (%(early)d) digitalWrite(10 + digit, LOW);
    for (byte segment = 0; segment < 8; segment++) digitalWrite(2 + segment, SHAPES[digit] >> segment & 1);
    digitalWrite(10 + digit, LOW);
    delay(1);
  }
  delay(%(pause_ms)d);
}
"""


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        ({}, []),
        ({"early": 1}, [r"Ghosting: .* in loop \(sketch.ino, line 10\)$"]),
        ({"last_output": 9}, ["Floating: the sketch has not made an output of D10, D11, D12, D13;", "Nothing shows"]),
        ({"pause_ms": 1000}, ["Stopped scan: digit 4 has been left on alone"]),
    ],
)
def test_a_beginners_mistake_is_named_within_a_second(tmp_path, mistake, words):
    sketch = build_sketch(SCANNER % ({"last_output": 13, "early": 0, "pause_ms": 0} | mistake), tmp_path)
    warnings = probe(Launch("circuit", "cured-digits", loads=[str(sketch)]).build(), 0, 1)["warnings"]
    assert len(warnings) == len(words) and all(map(re.match, words, warnings)), warnings


def test_a_pin_with_two_uses_is_pointed_out(wiring):
    wiring.write_text(wiring.read_text().replace("D6..7", "D6..8"))
    assert api.load("circuit", wiring).notes == ["D8 is wired to the speaker, and to a display or a chip too"]


def test_a_variable_can_be_dumped_by_its_name(wiring, elf):
    processor = Launch("circuit", str(wiring), loads=[str(elf)]).build().processor
    first = processor.symbols["turns"]
    assert parse_dump("turns:2", processor.last_address, processor.symbols) == range(first, first + 2)
