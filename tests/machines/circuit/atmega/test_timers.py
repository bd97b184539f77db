import random
from itertools import pairwise

import pytest

from machines.circuit.atmega import registers as io
from machines.circuit.atmega.state import NEVER
from machines.circuit.changes import HIGH, LOW
from machines.core.light import NO_PC
from tests.machines.circuit.atmega.bench import HZ, SEI, Script
from tests.support import EFFORT

# Each mode's kind and TOP, from the datasheet's tables.
NARROW = {0: ("normal", 255), 1: ("phase", 255), 2: ("ctc", "A"), 3: ("fast", 255), 5: ("phase", "A"), 7: ("fast", "A")}
WIDE = {
    **{0: ("normal", 65535), 1: ("phase", 255), 2: ("phase", 511), 3: ("phase", 1023), 4: ("ctc", "A")},
    **{5: ("fast", 255), 6: ("fast", 511), 7: ("fast", 1023), 8: ("frequency", "I"), 9: ("frequency", "A")},
    **{10: ("phase", "I"), 11: ("phase", "A"), 12: ("ctc", "I"), 14: ("fast", "I"), 15: ("fast", "A")},
}
MODES = [(number, mode) for number, modes in enumerate((NARROW, WIDE, NARROW)) for mode in modes]
CONTROL = io.TCCR0A, io.TCCR1A, io.TCCR2A
VALUES = (
    {"count": io.TCNT0, "A": io.OCR0A, "B": io.OCR0B},
    {"count": io.TCNT1L, "A": io.OCR1AL, "B": io.OCR1BL, "I": io.ICR1L},
    {"count": io.TCNT2, "A": io.OCR2A, "B": io.OCR2B},
)
PINS = {"A": io.OC0A, "B": io.OC0B}, {"A": io.OC1A, "B": io.OC1B}, {"A": io.OC2A, "B": io.OC2B}


class PlainTimer:
    """Counts one tick at a time."""

    def __init__(self, number, mode, actions):
        self.kind, self.top = (WIDE if number == 1 else NARROW)[mode]
        self.highest = 0xFFFF if number == 1 else 0xFF
        self.pwm = self.kind not in ("normal", "ctc")
        self.actions = {
            name: 0 if action == 1 and self.pwm and (name == "B" or self.top not in ("A", "I")) else action
            for name, action in actions.items()
        }
        self.values, self.buffers = {"A": 0, "B": 0, "I": 0}, {"A": 0, "B": 0}
        self.outputs = {"A": 0, "B": 0}
        self.count = self.flags = 0
        self.down = self.blocked = False

    def write(self, name, value):
        if name == "count":
            self.count, self.blocked = value, True
        elif name == "flags":
            self.flags &= ~value
        elif name == "I":
            self.values["I"] = value if self.top == "I" else 0
        else:
            self.buffers[name] = value & self.top if isinstance(self.top, int) else value
            if not self.pwm:
                self.values |= self.buffers

    def drive(self, name, active):
        if self.actions[name] >= 2:
            self.outputs[name] = int(active == (self.actions[name] == 2))

    def tick(self):
        count, both_ways = self.count, self.kind in ("phase", "frequency")
        if both_ways and count == 0:
            self.down, self.flags = False, self.flags | 1
            self.values |= self.buffers if self.kind == "frequency" else {}
        missed = self.blocked and self.top in self.values
        at_top = count == self.values.get(self.top, self.top) and not self.down and not missed
        self.down |= both_ways and at_top
        for name, flag in ("A", 2), ("B", 4):
            if count == self.values[name] and not self.blocked:
                self.flags |= flag
                self.outputs[name] ^= self.actions[name] == 1
                self.drive(name, self.down)
        self.flags |= at_top if self.kind == "fast" else not self.pwm and count == self.highest
        self.flags |= 0x20 * (at_top and self.top == "I")
        if at_top and self.pwm:
            self.values |= self.buffers if self.kind != "frequency" else {}
            for name in "AB":
                if self.kind == "fast" or self.values[name] <= count:
                    self.drive(name, self.kind == "fast" or self.values[name] == count)
        self.count = max(count - 1, 0) if self.down else 0 if at_top else (count + 1) % (self.highest + 1)
        self.blocked = False


def put(script, number, name, value):
    if number == 1:
        script.write(VALUES[1][name] + 1, value >> 8)
    return script.write(VALUES[number][name], value & 0xFF)


def begin(script, number, mode, actions, select=1, **values):
    """Set a timer up with its pins as outputs, and return the cycle at which it starts."""
    script.write(CONTROL[number], actions["A"] << 6 | actions["B"] << 4 | mode & 3)
    script.write(CONTROL[number] + 1, mode >> 2 << 3)
    for name, value in values.items():
        put(script, number, name, value)
    return script.write(CONTROL[number] + 1, mode >> 2 << 3 | select)


def outputs():
    return Script((io.DDRB, 0x0E), (io.DDRD, 0x68))


@pytest.mark.parametrize(("number", "mode"), MODES)
def test_each_mode_agrees_with_a_plain_model(number, mode):
    for seed in range(8 * EFFORT):
        rng = random.Random(f"{number} {mode} {seed}")
        seen = seed % 2  # if not, the timer has no events and is counted in strides
        script, actions = outputs() if seen else Script(), {name: rng.randrange(4) for name in "AB"}
        model, select, writes, reads = PlainTimer(number, mode, actions), rng.choice((1, 1, 2)), {}, {}
        started = begin(script, number, mode, actions, select)
        for _ in range(30):
            name = rng.choice([*VALUES[number], "flags"])
            if name == "flags":
                value = rng.randrange(256)
                writes[script.write(io.TIFR0 + number, value)] = name, value
            else:
                value = (
                    rng.choice((0, 1, 2, 5, 255, 254, -1, -9, rng.randrange(40), rng.randrange(600))) & model.highest
                )
                writes[put(script, number, name, value)] = name, value
            script.wait(rng.choice((0, 3, rng.randrange(100), rng.randrange(1200))))
            reads[script.read(io.TIFR0 + number)] = lambda timer: timer.flags
            reads[script.read(VALUES[number]["count"])] = lambda timer: timer.count & 0xFF
        shown_from = started if seen else script.write(io.DDRD if number == 0 else io.DDRB, 0xFF)
        bench = script.start().run(script.cycle)

        expected, edges, levels = [], {"A": [], "B": []}, {"A": 0, "B": 0}
        for cycle in range(started + 1, script.cycle + 1):
            if select == 1 or cycle % 8 == 0:
                model.tick()
            if cycle in writes:
                model.write(*writes[cycle])
            if cycle in reads:
                expected.append(reads[cycle](model))
            for name in "AB":
                if model.outputs[name] != levels[name] and cycle > shown_from:
                    edges[name].append((cycle, model.outputs[name]))
                levels[name] = model.outputs[name]
        assert bench.results(script.reads) == expected, seed
        assert {name: bench.edges(pin, shown_from) for name, pin in PINS[number].items()} == edges, seed
        assert bench.level(PINS[number]["A"], script.cycle) == levels["A"], seed


@pytest.mark.parametrize(
    ("number", "mode", "action", "select", "values", "high", "low"),
    [
        (0, 3, 2, 3, {"A": 63}, 64 * 64, 192 * 64),
        (0, 3, 3, 1, {"A": 0}, 255, 1),
        (0, 1, 2, 1, {"A": 100}, 200, 310),
        (0, 2, 1, 1, {"A": 0}, 1, 1),
        (0, 7, 1, 5, {"A": 2}, 3072, 3072),
        (2, 2, 1, 3, {"A": 9}, 320, 320),
        (2, 2, 1, 5, {"A": 9}, 1280, 1280),
        (1, 14, 2, 2, {"I": 3999, "A": 299}, 2400, 29600),
        (1, 8, 2, 1, {"I": 1000, "A": 250}, 500, 1500),
        (1, 11, 1, 1, {"A": 300}, 600, 600),
        (1, 0, 1, 1, {"A": 5}, 65536, 65536),
    ],
)
def test_waveforms_follow_the_datasheets_formulas(number, mode, action, select, values, high, low):
    script = outputs()
    begin(script, number, mode, {"A": action, "B": 0}, select, **values)
    bench = script.start().run(6 * (high + low) + 100)
    spans = {(level, end - start) for (start, level), (end, _) in pairwise(bench.edges(PINS[number]["A"])[-5:])}
    assert spans == {(HIGH, high), (LOW, low)}
    assert bench.changes[-1].pc == NO_PC


@pytest.mark.parametrize(("mode", "compare", "level"), [(3, 255, HIGH), (1, 255, HIGH), (1, 0, LOW)])
def test_extreme_compare_values_give_a_steady_level(mode, compare, level):
    script = outputs()
    begin(script, 0, mode, {"A": 2, "B": 0}, A=compare)
    bench = script.start().run(5000)
    assert (bench.edges(io.OC0A, 600), bench.level(io.OC0A, 5000)) == ([], level)


def test_a_timer_that_nothing_can_see_has_no_events():
    script = Script((io.TIMSK2, 1))  # whose flag stays set, as interrupts are off
    for number in range(3):
        begin(script, number, 1, {"A": 2, "B": 2}, A=5)
    assert script.start().run(2000).board.clock.next_event == NEVER


def test_sixteen_bit_registers_share_one_high_byte():
    script = Script((io.TCNT1H, 0x12), (io.TCNT1L, 0x34), (io.OCR1BH, 0x56), (io.OCR1AL, 0x78))
    for address in io.TCNT1H, io.TCNT1L, io.TCNT1H, io.OCR1AH, io.OCR1AL, io.OCR1BH:
        script.read(address)
    assert script.results() == [0x56, 0x34, 0x12, 0x56, 0x78, 0]


def test_a_forced_match_works_the_pin_but_not_the_flag_and_not_in_pwm():
    script = outputs()
    script.write(io.TCCR0A, 0x50)
    forced = script.write(io.TCCR0B, 0x40)
    script.write(io.TCCR1A, 0xC1)
    script.write(io.TCCR1C, 0x80)
    script.read(io.TIFR0)
    script.read(io.TCCR0B)
    bench = script.start().run(100)
    assert [change[:3] for change in bench.changes if change.level == HIGH] == [(forced, io.OC0B, HIGH)]
    assert bench.results(2) == [0, 0]


def test_an_edge_captures_the_count():
    script = Script()
    started = script.write(io.TCCR1B, 0x41)
    script.wait(2000)
    for address in io.ICR1L, io.ICR1H, io.TIFR1:
        script.read(address)
    bench = script.start().run(1000)
    rose = bench.board.cpu.cycles
    bench.chip.set_input(io.ICP1, HIGH)
    bench.run(1500).chip.set_input(io.ICP1, LOW)
    low, high, flags = bench.run(script.cycle).results(3)
    assert (high << 8 | low, flags & 0x20) == (rose - started, 0x20)


def test_one_timers_output_can_clock_another():
    script = outputs()
    begin(script, 1, 4, {"A": 1, "B": 0}, select=7, A=2)
    begin(script, 0, 2, {"A": 0, "B": 1}, A=9)  # OC0B is T1
    edges = script.start().run(1000).edges(io.OC1A, 200)
    assert {end - start for (start, _), (end, _) in pairwise(edges)} == {60}


def test_the_prescaler_can_be_held_and_let_go():
    script = outputs()
    script.write(io.GTCCR, 0x81)
    begin(script, 0, 2, {"A": 1, "B": 0}, select=3)
    script.wait(1001)
    released = script.write(io.GTCCR, 0)
    assert script.start().run(released + 130).edges(io.OC0A, 10) == [(released + 64, HIGH), (released + 128, LOW)]


def test_a_timer_stands_still_and_is_deaf_while_its_power_is_off():
    script = Script()
    started, stopped = script.write(io.TCCR0B, 1), script.write(io.PRR, io.PRTIM0)
    script.write(io.TCNT0, 99)
    resumed = script.write(io.PRR, 0)
    read = script.read(io.TCNT0)
    assert script.results() == [stopped - started + read - resumed]


def test_the_watch_crystal_keeps_time_whatever_the_clock():
    script = outputs()
    script.write(io.ASSR, 0x20)
    script.write(io.TIMSK2, 2)
    script.do(SEI)
    begin(script, 2, 2, {"A": 1, "B": 0}, select=5, A=0)
    bench = script.start().run(HZ // 10)
    assert {end - start for (start, _), (end, _) in pairwise(bench.edges(io.OC2A, 100))} == {HZ // 256}
    bench.chip.set_clock(HZ / 2)
    edges = bench.run(HZ // 5).edges(io.OC2A, HZ // 10)
    assert {end - start for (start, _), (end, _) in pairwise(edges)} == {HZ // 512}


def test_the_debugger_can_change_a_compare_value():
    script = outputs()
    begin(script, 1, 4, {"A": 1, "B": 0}, A=9)
    bench = script.start().run(200)
    bench.chip.processor("circuit", {}).poke(io.OCR1AH, 1)
    assert {end - start for (start, _), (end, _) in pairwise(bench.run(2000).edges(io.OC1A, 200))} == {266}
