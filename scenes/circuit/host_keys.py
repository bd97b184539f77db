"""Chooses the key of the host that presses each of a circuit's buttons, and lists them for the help."""

import string

from engine.ui.commands import BY_KEY
from machines.circuit.dials import ANALOG
from machines.circuit.machine import Circuit
from machines.circuit.plan import Plan

OWN_KEYS = {*string.ascii_lowercase, *string.digits, "+", "-", "left", "right", "up", "down", "enter"} - set(BY_KEY)
TWINS = {"enter": "return", **{name: f"[{name}]" for name in string.digits + "+-"}}  # on the number pad, or off it
SPARE_KEYS = "1234567890" + string.ascii_lowercase


def host_keys(plan: Plan) -> dict[str, str]:
    """Return the host's key for each legend. One that names no key, or a command's, gets a key that is free."""
    own = {button.key: button.key.lower() for button in plan.buttons if button.key.lower() in OWN_KEYS}
    unwired = set(ANALOG) - {ANALOG[potentiometer.channel] for potentiometer in plan.potentiometers}
    of_dials = {name for setting in set(Circuit.declared_settings) - unwired for name in setting.hotkeys}
    free = [name for name in SPARE_KEYS if name in OWN_KEYS and name not in own.values()]
    free.sort(key=lambda name: name in of_dials)
    return {button.key: own.get(button.key) or free.pop(0) for button in plan.buttons}


def bindings(plan: Plan) -> dict[str, str]:
    legends = {name: legend for legend, name in host_keys(plan).items()}
    return legends | {TWINS[name]: legend for name, legend in legends.items() if name in TWINS}


def instructions(plan: Plan) -> list[tuple[str, str]]:
    """Return a row for each button of which there is something to say, and one row for all the others."""
    rows, plain = [], []
    for button, name in zip(plan.buttons, host_keys(plan).values(), strict=True):
        written = f"{{{name}}}" if len(name) == 1 else name.title()
        if name != button.key.lower():
            rows.append((written, f"{button.key}: {button.label}" if button.label else f"The button {button.key}"))
        elif button.label:
            rows.append((written, button.label))
        else:
            plain.append(written)
    if len(plain) > 4:
        rows.append(("Keys on the board", f"Click them, or type {' '.join(plain)}"))
    elif plain:
        rows.append((",  ".join(plain), "The button of that name on the board; or click it"))
    return rows
