"""The settings that only some circuits have. A wiring file can give each its first value."""

from dataclasses import replace

from machines.circuit.plan import COLOURS, Plan
from machines.core.settings import CLOCK, Setting, Value

# fmt: off
RPM = Setting(
    "rpm", "Speed", "How fast the display spins", 1200.0, ",.", unit="RPM", high=6000, step=50, remembered=False,
)
COLOUR = Setting(
    "colour", "Colour", "The LEDs' colour; own is the wiring file's", "own", "x", choices=("own", *COLOURS),
    remembered=False,
)
ARDUINO_CLOCK = replace(
    CLOCK, help="How fast an Arduino runs; slow it down and the scan flickers", default=16e6, hotkeys="-+", low=125e3,
    high=32e6, remembered=False,
)
ANALOG = tuple(
    Setting(
        f"a{channel}", f"A{channel}", f"The voltage on an Arduino's A{channel}, as a share of 5 V", 0.5, hotkeys,
        high=1, step=0.05, remembered=False,
    )
    for channel, hotkeys in enumerate(("qw", "ty", "ui", "12", "34", "56", "78", "90"))
)
# fmt: on


def values_in(plan: Plan) -> dict[str, Value]:
    """Return those that the wiring file gives, by their names."""
    values = {ANALOG[each.channel].name: each.share for each in plan.potentiometers}
    values |= {RPM.name: plan.spin and plan.spin.rpm, ARDUINO_CLOCK.name: plan.clock_hz}
    return {name: value for name, value in values.items() if value is not None}


def as_shown(setting: Setting, plan: Plan) -> Setting:
    """Return a setting with its potentiometer's label, and with no hotkeys if a button has taken one."""
    labels = {ANALOG[each.channel].name: each.label for each in plan.potentiometers}
    taken = any(button.key.lower() in tuple(setting.hotkeys) for button in plan.buttons)
    return replace(setting, label=labels.get(setting.name) or setting.label, hotkeys="" if taken else setting.hotkeys)
