"""Every kind of chip. A chip's `kind` is its place in KINDS."""

from machines.circuit.chips import hc138, hc154, hc574, hc595, hub75, max7219, stp16cp05
from machines.circuit.chips.chip import Chip
from machines.circuit.nets import Nets
from machines.jit.kernel import kernel

KINDS = (hc595.KIND, stp16cp05.KIND, hc138.KIND, hc154.KIND, hc574.KIND, max7219.KIND, hub75.KIND)
HC595, STP16CP05, HC138, HC154, HC574, MAX7219, HUB75 = range(len(KINDS))
BY_NAME = {kind.name: kind for kind in KINDS}


@kernel
def react(chip: Chip, inputs: int, nets: Nets) -> None:
    if chip.kind == HC595:
        hc595.react(chip, inputs, nets)
    elif chip.kind == STP16CP05:
        stp16cp05.react(chip, inputs, nets)
    elif chip.kind == HC138:
        hc138.react(chip, inputs, nets)
    elif chip.kind == HC154:
        hc154.react(chip, inputs, nets)
    elif chip.kind == HC574:
        hc574.react(chip, inputs, nets)
    elif chip.kind == MAX7219:
        max7219.react(chip, inputs, nets)
    elif chip.kind == HUB75:
        hub75.react(chip, inputs, nets)
