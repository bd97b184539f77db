"""The 74HC138: a decoder, which pulls one of eight lines low.

address  A to C  a list, lowest bit first
enable   /G2     while it is high, no line is chosen
gate     G1      nor while this is low

.0 to .7         /Y0 to /Y7: low when chosen, and otherwise high
"""

from machines.circuit.changes import HIGH, LOW
from machines.circuit.chips.chip import Chip, ChipKind, Input, numbered
from machines.circuit.nets import Nets, set_nets
from machines.jit.kernel import kernel

LINES = 8
ADDRESS, DISABLED, GATE = 0b111, 1 << 3, 1 << 4
KIND = ChipKind(
    "74hc138",
    pins=16,
    inputs=[Input("address", width=3), Input("enable", "GND"), Input("gate", "VCC")],
    outputs=lambda _: numbered(LINES),
)


@kernel
def react(chip: Chip, inputs: int, nets: Nets) -> None:
    chosen = 1 << (inputs & ADDRESS) if inputs & (DISABLED | GATE) == GATE else 0
    set_nets(nets, chip.first_output, LINES, chosen, LOW, HIGH)
