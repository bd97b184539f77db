"""The 74HC154: a decoder, which pulls one of sixteen lines low.

address  A to D  a list, lowest bit first
enable   /G1     while it is high, no line is chosen
enable2  /G2     nor while this is

.0 to .15        /Y0 to /Y15: low when chosen, and otherwise high
"""

from machines.circuit.changes import HIGH, LOW
from machines.circuit.chips.chip import Chip, ChipKind, Input, numbered
from machines.circuit.nets import Nets, set_nets
from machines.jit.kernel import kernel

LINES = 16
ADDRESS, DISABLED = 0b1111, 0b11 << 4
KIND = ChipKind(
    "74hc154",
    pins=24,
    inputs=[Input("address", width=4), Input("enable", "GND"), Input("enable2", "GND")],
    outputs=lambda _: numbered(LINES),
)


@kernel
def react(chip: Chip, inputs: int, nets: Nets) -> None:
    chosen = 0 if inputs & DISABLED else 1 << (inputs & ADDRESS)
    set_nets(nets, chip.first_output, LINES, chosen, LOW, HIGH)
