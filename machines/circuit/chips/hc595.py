"""The 74HC595: a shift register of eight bits, with a second register that holds its outputs still.

data     SER     is shifted in when `clock` rises
clock    SRCLK
latch    RCLK    on its rise, the outputs take the shifted bits. If the clock rises too, they are one step behind
enable   /OE     while it is high, the outputs float
clear    /SRCLR  while it is low, the shifted bits are 0

.0 to .7         QA to QH. The bit that was sent last is on QA. In a chain, .8 is QA of the second chip
.out             QH' of the last chip, for the `data` of another
"""

from machines.circuit.chips.chip import Chip, ChipKind, Input, numbered, pass_on, rises, shift
from machines.circuit.nets import Nets, set_three_state
from machines.jit.kernel import kernel

WIDTH = 8
DATA, CLOCK, LATCH, DISABLED, RUNNING = (1 << bit for bit in range(5))
KIND = ChipKind(
    "74hc595",
    pins=16,
    inputs=[Input("data"), Input("clock"), Input("latch"), Input("enable", "GND"), Input("clear", "VCC")],
    outputs=lambda count: [*numbered(WIDTH * count), "out"],
    chains=True,
)


@kernel
def react(chip: Chip, inputs: int, nets: Nets) -> None:
    if not inputs & RUNNING:
        for link in range(chip.count):
            chip.shifted[link] = 0
    if (inputs ^ chip.before) & (LATCH | DISABLED) or chip.due <= nets.now:
        for link in range(chip.count):
            if rises(chip, inputs, LATCH):
                chip.stored[link] = chip.shifted[link]
            set_three_state(nets, chip.first_output + WIDTH * link, WIDTH, chip.stored[link], inputs & DISABLED)
    if inputs & RUNNING and rises(chip, inputs, CLOCK):
        shift(chip, inputs & DATA, WIDTH)
    if not inputs & CLOCK:
        pass_on(chip, nets, WIDTH * chip.count, WIDTH)
