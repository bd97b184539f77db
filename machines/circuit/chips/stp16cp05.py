"""The STP16CP05: sixteen constant-current sinks behind a shift register. The MBI5026 and the TLC5925 work alike.

data     SDI     is shifted in when `clock` rises
clock    CLK
latch    LE      while it is high, the outputs follow the shifted bits; when it falls, they hold
enable   /OE     while it is high, every sink is off

.0 to .15        OUT0 to OUT15: low for a 1, and floating for a 0. So a display names them with a `!`
.out             SDO of the last chip, for the `data` of another
"""

from machines.circuit.changes import FLOATING, LOW
from machines.circuit.chips.chip import Chip, ChipKind, Input, numbered, pass_on, rises, shift
from machines.circuit.nets import Nets, set_nets
from machines.jit.kernel import kernel

WIDTH = 16
DATA, CLOCK, LATCH, DISABLED = (1 << bit for bit in range(4))
KIND = ChipKind(
    "stp16cp05",
    pins=24,
    inputs=[Input("data"), Input("clock"), Input("latch"), Input("enable", "GND")],
    outputs=lambda count: [*numbered(WIDTH * count), "out"],
    chains=True,
)


@kernel
def react(chip: Chip, inputs: int, nets: Nets) -> None:
    if rises(chip, inputs, CLOCK):
        shift(chip, inputs & DATA, WIDTH)
    if inputs & LATCH or (inputs ^ chip.before) & DISABLED:
        for link in range(chip.count):
            if inputs & LATCH:
                chip.stored[link] = chip.shifted[link]
            sinking = 0 if inputs & DISABLED else chip.stored[link]
            set_nets(nets, chip.first_output + WIDTH * link, WIDTH, sinking, LOW, FLOATING)
    if not inputs & CLOCK:
        pass_on(chip, nets, WIDTH * chip.count, WIDTH)
