"""The 74HC574: eight flip-flops with one clock. The 74HC374 differs only in its pinout.

data     D0 to D7  a list, which is stored when `clock` rises
clock    CLK
enable   /OE       while it is high, the outputs float

.0 to .7           Q0 to Q7
"""

from machines.circuit.chips.chip import Chip, ChipKind, Input, numbered, rises
from machines.circuit.nets import Nets, set_three_state
from machines.jit.kernel import kernel

WIDTH = 8
DATA, CLOCK, DISABLED = 0xFF, 1 << 8, 1 << 9
KIND = ChipKind(
    "74hc574",
    pins=20,
    inputs=[Input("data", width=WIDTH), Input("clock"), Input("enable", "GND")],
    outputs=lambda _: numbered(WIDTH),
)


@kernel
def react(chip: Chip, inputs: int, nets: Nets) -> None:
    if rises(chip, inputs, CLOCK):
        chip.stored[0] = inputs & DATA
    set_three_state(nets, chip.first_output, WIDTH, chip.stored[0], inputs & DISABLED)
