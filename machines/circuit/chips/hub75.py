"""The electronics of a HUB75 panel. A display of that shape brings its own, so a file never names this kind.

    data     R1, G1, B1, R2, G2, B2  are shifted in when `clock` rises. The first bits of a line are for x = 0
    address  A to E                  n lights the lines n and n + height / 2
    clock
    latch                            while it is high, the lit lines follow the shifted bits
    enable   /OE                     while it is high, the panel is dark

Its `count` is its width. Its outputs are high when they conduct: one for each address, and then for each data line one
for each x.
"""

from machines.circuit.changes import HIGH, LOW
from machines.circuit.chips.chip import Chip, ChipKind, Input, numbered, rises
from machines.circuit.nets import Nets, set_net, set_nets
from machines.jit.kernel import kernel

DATA_LINES, ADDRESS_LINES = 6, 5
ADDRESSES = 1 << ADDRESS_LINES
DATA, ADDRESS = (1 << DATA_LINES) - 1, ADDRESSES - 1 << DATA_LINES
CLOCK, LATCH, DISABLED = (1 << DATA_LINES + ADDRESS_LINES + bit for bit in range(3))
KIND = ChipKind(
    "hub75",
    pins=16,
    inputs=[
        Input("data", width=DATA_LINES),
        Input("address", width=ADDRESS_LINES),
        Input("clock"),
        Input("latch"),
        Input("enable", "GND"),
    ],
    outputs=lambda width: numbered(ADDRESSES + DATA_LINES * width),
)


@kernel
def react(chip: Chip, inputs: int, nets: Nets) -> None:
    """The shifted bits lie in a ring, with the oldest at `chip.position`."""
    width = chip.count
    if rises(chip, inputs, CLOCK):
        chip.shifted[chip.position % width] = inputs & DATA
        chip.position = (chip.position + 1) % width
    if inputs & LATCH and (rises(chip, inputs, CLOCK) or rises(chip, inputs, LATCH)):
        for x in range(width):
            bits = chip.shifted[(chip.position + x) % width]
            for line in range(DATA_LINES):
                set_net(nets, chip.first_output + ADDRESSES + line * width + x, bits >> line & 1)
    if (inputs ^ chip.before) & (ADDRESS | DISABLED) or chip.due <= nets.now:
        chosen = 0 if inputs & DISABLED else 1 << ((inputs & ADDRESS) >> DATA_LINES)
        set_nets(nets, chip.first_output, ADDRESSES, chosen, HIGH, LOW)
