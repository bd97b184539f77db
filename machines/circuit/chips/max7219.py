"""The MAX7219: it is told what to show, and scans eight digits by itself, 800 times a second.

    data     DIN     is shifted in when `clock` rises, sixteen bits to a chip and the highest first
    clock    CLK
    latch    LOAD    on its rise, bits 0 to 7 go into the register that bits 8 to 11 name

    .dig0 to .dig7   low when chosen, and otherwise high
    .a to .g, .dp    high when lit, and otherwise low. In a chain, .1.dig0 and .1.a are the second chip's
    .out             DOUT of the last chip, for the `data` of another

    Register  1 to 8   a digit: bit 7 is the point, and bits 6 to 0 are the segments a to g
              9        a bit for each digit, which if set shows its low four bits as 0 to 9, -, E, H, L, P or nothing
              10       the intensity n, from 0 to 15: a digit is chosen and lit for 2n + 1 of its 32 steps
              11       the last digit that is scanned
              12       0 shuts it down, as it is at first
              15       1 lights every segment at full intensity, even when it is shut down

The chips of a chain scan in step here. Real ones each have their own oscillator, of 500 to 1,300 scans a second.
"""

import math

import numpy as np

from machines.circuit.changes import HIGH, LOW
from machines.circuit.chips.chip import Chip, ChipKind, Input, pass_on, rises, shift
from machines.circuit.nets import Nets, set_nets
from machines.jit.kernel import kernel

WIDTH = 16
DATA, CLOCK, LATCH = (1 << bit for bit in range(3))
REGISTERS = 16
FIRST_DIGIT, DECODE, INTENSITY, SCAN_LIMIT, RUNNING, TEST = 1, 9, 10, 11, 12, 15
STEPS = 32  # for each digit
STEP_HZ = 800 * 8 * STEPS
POINT = 0x80
CODE_B = np.array([0x7E, 0x30, 0x6D, 0x79, 0x33, 0x5B, 0x5F, 0x70, 0x7F, 0x7B, 0x01, 0x4F, 0x37, 0x0E, 0x67, 0x00])
OUTPUTS = (*(f"dig{digit}" for digit in range(8)), *"gfedcba", "dp")  # the segments are in the order of their bits
OUTPUT_COUNT = len(OUTPUTS)


def _outputs(count: int) -> list[str]:
    return [*(f"{link}.{name}" if link else name for link in range(count) for name in OUTPUTS), "out"]


KIND = ChipKind(
    "max7219",
    pins=24,
    inputs=[Input("data"), Input("clock"), Input("latch")],
    outputs=_outputs,
    chains=True,
    scans=True,
)


@kernel
def scan(chip: Chip, link: int, step: int, nets: Nets) -> int:
    """Set one chip's outputs for a step of its oscillator, and return the next step at which they change."""
    registers = link * REGISTERS
    testing = chip.stored[registers + TEST] & 1
    digits = 8 if testing else (chip.stored[registers + SCAN_LIMIT] & 7) + 1
    lit_steps = STEPS - 1 if testing else 2 * (chip.stored[registers + INTENSITY] & 15) + 1
    digit, phase = step // STEPS % digits, step % STEPS
    segments = chip.stored[registers + FIRST_DIGIT + digit] & 0xFF
    if testing:
        segments = 0xFF
    elif chip.stored[registers + DECODE] >> digit & 1:
        segments = segments & POINT | CODE_B[segments & 15]
    is_lit = phase < lit_steps and (testing | chip.stored[registers + RUNNING] & 1) != 0
    first = chip.first_output + link * OUTPUT_COUNT
    set_nets(nets, first, 8, 1 << digit if is_lit else 0, LOW, HIGH)
    set_nets(nets, first + 8, 8, segments if is_lit else 0, HIGH, LOW)
    return step - phase + (lit_steps if phase < lit_steps else STEPS)


@kernel
def react(chip: Chip, inputs: int, nets: Nets) -> None:
    if rises(chip, inputs, CLOCK):
        shift(chip, inputs & DATA, WIDTH)
    if not inputs & CLOCK:
        pass_on(chip, nets, OUTPUT_COUNT * chip.count, WIDTH)
    loading = rises(chip, inputs, LATCH)
    if loading or chip.due <= nets.now:
        step_cycles = nets.clock_hz / STEP_HZ
        step = int((nets.now + 0.5) / step_cycles)
        next_step = step + STEPS
        for link in range(chip.count):
            if loading:
                chip.stored[link * REGISTERS + (chip.shifted[link] >> 8 & 15)] = chip.shifted[link] & 0xFF
            next_step = min(next_step, scan(chip, link, step, nets))
        chip.due = max(math.ceil(next_step * step_cycles - 0.5), nets.now + 1)
