"""Random chips, wired at random, and noise to work them."""

from tests.machines.circuit.rig import FLOATS, US, names, timed

PINS = names("p", 10)
# For each kind: the inputs that it needs, with their widths; those that may be left out; and its outputs.
KINDS = {
    "74hc595": ({"data": 1, "clock": 1, "latch": 1}, ("enable", "clear"), 8),
    "stp16cp05": ({"data": 1, "clock": 1, "latch": 1}, ("enable",), 16),
    "74hc138": ({"address": 3}, ("enable", "gate"), 8),
    "74hc154": ({"address": 4}, ("enable", "enable2"), 16),
    "74hc574": ({"data": 8, "clock": 1}, ("enable",), 8),
}


def noise(rng, nets, count, longest_ns=20 * US):
    """Instants and their end. Many nets change at once, and some float."""
    steps = [(dict.fromkeys(nets, FLOATS), 1)]
    for _ in range(count):
        changing = rng.sample(nets, rng.randint(1, len(nets)))
        steps.append(({net: rng.choice((0, 0, 0, 1, 1, 1, FLOATS)) for net in changing}, rng.randint(1, longest_ns)))
    return timed(steps)


def either_way(rng, nets):
    return [rng.choice(("", "", "!")) + net for net in nets]


def random_chip(rng, name, kind, nets):
    """Return its table and its outputs."""
    needed, optional, outputs = KINDS[kind]
    chip = {"name": name, "kind": kind}
    for key, width in (needed | {key: 1 for key in optional if rng.random() < 0.4}).items():
        chip[key] = either_way(rng, rng.sample(nets, rng.choice((width, width, rng.randint(1, width)))))
    if "latch" in chip:
        chip["count"] = rng.randint(1, 2)
    return chip, names(f"{name}.", outputs * chip.get("count", 1))


def random_network(rng, count):
    """Return chips that are each fed by the pins and by those before them, and all their outputs."""
    chips, outputs = [], []
    for name in names("u", count):
        nets = [*PINS, "GND", "VCC", *rng.sample(outputs, min(len(outputs), 10))]
        chip, own = random_chip(rng, name, rng.choice(list(KINDS)), nets)
        chips.append(chip)
        outputs += own
    return chips, outputs


def showing(outputs):
    """A display with two columns for each net: one for when it is high, and one for when it is low."""
    return {"shape": "matrix", "columns": [*outputs, *(f"!{net}" for net in outputs)], "rows": ["VCC", "p0"]}


def random_panel(rng, width, height):
    """Return a panel's table and its nets."""
    data, address = names("d", 6), names("a", (height // 2).bit_length() - 1)
    controls = {key: either_way(rng, [key]) for key in ("clock", "latch", "enable")}
    panel = {"shape": "hub75", "size": [width, height], "data": either_way(rng, data), "address": address} | controls
    return panel, [*data, *address, *controls]
