import re

import numpy as np
import pytest

from machines.frontend.launch import Launch, parse_keys
from machines.frontend.probe import examine
from machines.frontend.reports import probe_text
from machines.instruments.trace_buffer import HIGH, LOW, TAIL, TraceBuffer, banks
from tests.support import probe, running

# Two digits in turn, for 13 * 100 and 13 * {second} cycles, and then darkness.
SCAN = """
again:  ld a,1
        out (2),a
        ld a,20h
first:  out (1),a
        ld b,100
        djnz $
        {blank}
        ld a,8
change: out (2),a
        ld a,10h
second: out (1),a
        ld b,{second}
        djnz $
        xor a
dark:   out (1),a
        ld c,{rest}
wait:   djnz $
        dec c
        jr nz,wait
        jr again
"""


def scanned(tmp_path, blank="xor a\n out (1),a", second=100, rest=1):
    machine = running(tmp_path, "tec1", SCAN.format(blank=blank, second=second, rest=rest))
    return probe(machine, 0.1, 1), {
        name: f"{address:04X} (test.asm, line" for name, address in machine.processor.symbols.items()
    }


def test_a_sound_scan_has_its_figures_and_no_warning(tmp_path):
    result, _ = scanned(tmp_path)
    on, period = 1302 + 15, 2 * (1302 + 15 + 36) + 7 + 3323 + 11 + 12
    leds = {name: values[0][0] for name, values in result["leds"]["digits"].items()}
    assert leds == pytest.approx(
        {"refresh_hz": 1e6 / period, "longest_gap_ms": (period - on) / 1e3, "ghost_share": 0}, 1e-5
    )
    assert result["warnings"] == []


def test_each_fault_is_named_with_its_instruction(tmp_path):
    result, at = scanned(tmp_path, blank="")
    (warning,) = result["warnings"]
    assert f"segments change while digit 1 is selected, at {at['change']}" in warning
    assert result["leds"]["digits"]["ghost_share"][0][:2] == [0, 1]
    (warning,) = scanned(tmp_path, rest=9)[0]["warnings"]
    assert warning.startswith("Flicker") and scanned(tmp_path)[1]["dark"] in warning
    result, at = scanned(tmp_path, second=200)
    (warning,) = result["warnings"]
    assert warning.startswith("Uneven brightness: digit 2, segment b is lit 2.0 times") and at["second"] in warning


@pytest.mark.parametrize(
    ("launch", "kinds"),
    [
        (Launch("tec1"), []),
        (Launch("kim"), []),
        (Launch("kim", "text"), []),
        (Launch("kim", "ghosting"), ["Ghosting"]),
        (Launch("kim", "bright-digit"), ["Uneven brightness"]),
        (Launch("cube", "planes"), []),
        (Launch("cube", "planes", {"refresh_hz": 30}), ["Flicker"]),
        (Launch("theta", "pyramid"), ["Ghosting"]),
        (Launch("theta", "pyramid", {"rpm": 2500, "column_storage_ns": 0}), ["Overrun"]),
    ],
)
def test_warnings_on_the_bundled_programs(launch, kinds):
    assert [warning.partition(":")[0] for warning in probe(launch.build(), 0.1, 1)["warnings"]] == kinds


def test_the_report_draws_the_digits():
    machine = Launch("tec1").build()
    lines = probe_text(machine, *examine(machine, 0.1, 0.1)).split("\n")
    assert lines[4:7] == ["   _   _   _   _   _   _", "  | | |_| | | | | | | | |", "  |_| |_| |_| |_| |_|.|_|."]


def test_the_budget_finds_the_original_pyramids_worst_angle(shared):
    machine = Launch("theta", str(shared / "cases/theta/pyramid.s19")).build()
    budget = probe(machine, 0.066, 0.067)["budget"]
    assert budget["worst_angle"] in (178, 180)
    assert budget["safe_rpm"] == pytest.approx(1154, abs=6)
    assert budget["limit_cycles"] == pytest.approx(8e6 / 900)


def read_vcd(path):
    """For each wire, rows of time and level."""
    header, _, body = path.read_text().partition("$enddefinitions $end")
    names, now = dict(re.findall(r"\$var wire 1 (\S+) (\w+) \$end", header)), -1
    wires = {name: [] for name in names.values()}
    for word in body.split():
        if word[0] == "#":
            assert int(word[1:]) > now
            now = int(word[1:])
        else:
            wires[names[word[1:]]].append((now, int(word[0])))
    return {name: np.array(changes) for name, changes in wires.items()}, now


@pytest.mark.parametrize(
    ("launch", "display", "led", "wires", "seconds"),
    [
        (Launch("kim", "text"), "digits", (2, 4), ("digit_3", "segment_e"), 0.6),
        (Launch("theta", "bitmap"), "panel", (13, 24), ("column_13_conducts", "row_24_conducts"), 0.012),
    ],
)
def test_the_trace_gives_the_duty_that_was_measured(tmp_path, launch, display, led, wires, seconds):
    duty = probe(launch.build(), 0.01, seconds, vcd=tmp_path / "a.vcd")["duty"][display][led[0]][led[1]]
    traces, end = read_vcd(tmp_path / "a.vcd")
    times = np.unique([*traces[wires[0]][:, 0], *traces[wires[1]][:, 0], end])
    column, row = (traces[name][traces[name][:, 0].searchsorted(times[:-1], "right") - 1, 1] for name in wires)
    assert end == round(seconds * 1e9)
    assert 0 < duty == pytest.approx(np.diff(times) @ (column & row) / end, rel=2e-3)


def test_the_trace_has_speaker_keys_interrupts_and_video(tmp_path):
    def traced(launch, seconds):
        return probe(launch.build(), 0, seconds, vcd=tmp_path / "a.vcd"), read_vcd(tmp_path / "a.vcd")[0]

    result, wires = traced(Launch("tec1", presses=parse_keys("0.1:1")), 0.3)
    assert len(wires["speaker"]) - 1 == result["speaker_edges"] > 0
    assert wires["key_NMI"][1:, 0] == pytest.approx([1e8, 2e8], abs=3e4)
    result, wires = traced(Launch("theta", "degrees"), 0.01)
    assert wires["in_IRQ"][:, 1].sum() == result["stats"]["interrupts"] == 27
    assert len(traced(Launch("kim", "irq-refresh"), 0.1)[1]["in_IRQ"]) > 20
    assert len(traced(Launch("omni", "yaw-fan"), 0.04)[1]["DAC_bit_0"]) > 1000


def test_the_scope_shows_a_tail_after_each_pulse():
    machine, memory = Launch("theta", "bitmap", {"column_storage_ns": 1000}).build(), TraceBuffer()
    machine.run(10)
    machine.tracing = True
    machine.run(1, memory)
    columns = banks(machine)[0]
    rise_s = memory.trigger(columns, machine.seconds - 1e-4, 1e-4)
    levels = memory.levels(columns, rise_s + (np.arange(100) + 0.25) / 24e6)[0].tolist()
    assert (levels.count(HIGH), levels.count(LOW | TAIL), levels[-1]) == (43, 24, LOW)
