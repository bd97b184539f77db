"""Reads the parts of a wiring file that a person works or hears: buttons, potentiometers and a speaker."""

import re

from machines.circuit.changes import HIGH, LOW
from machines.circuit.dials import ANALOG
from machines.circuit.names import Names
from machines.circuit.plan import Button, Line, Potentiometer
from machines.errors import InputError
from machines.formats.toml_table import Table

MOST_BUTTONS = 16
LONGEST_LABEL = 24
_LEGEND = re.compile(r"[^\s:&]{1,12}")  # which `--keys` can name


def _label(table: Table) -> str:
    return " ".join(table.text("label").split())[:LONGEST_LABEL] if "label" in table else ""


def read_buttons(table: Table, names: Names) -> list[Button]:
    buttons: list[Button] = []
    for each in table.tables("buttons", ("key", "pin", "label", "to")):
        key = each.value("key")
        legend = str(key).upper() if type(key) in (str, int) else ""
        if not _LEGEND.fullmatch(legend):
            raise each.error("key", 'it should name a key, as in "A", "1" or "UP"')
        if legend in (button.key for button in buttons):
            raise each.error("key", f"'{legend}' is taken; each button needs a key of its own")
        if len(buttons) == MOST_BUTTONS:
            raise each.error("", f"there can be up to {MOST_BUTTONS} buttons")
        level = HIGH if "to" in each and each.text("to", ("GND", "VCC")) == "VCC" else LOW
        pin = Line(names.pin(each, "pin").net, level)
        if any(button.pin.net == pin.net and button.pin != pin for button in buttons):
            raise each.error("to", "another button pulls that pin the other way")
        buttons.append(Button(legend, _label(each), pin))
    return buttons


def read_potentiometers(table: Table) -> list[Potentiometer]:
    found: dict[int, Potentiometer] = {}
    for each in table.tables("potentiometers", ("pin", "label", "value")):
        pin = re.fullmatch(r"(?:A|PC|ADC)(\d)", each.text("pin").upper())
        if not pin or int(pin[1]) >= len(ANALOG):
            raise each.error("pin", f"it should be an analog input, from A0 to A{len(ANALOG) - 1}")
        if int(pin[1]) in found:
            raise each.error("pin", f"A{pin[1]} has a potentiometer already")
        share = each.number("value", None, 0, 1) if "value" in each else None
        found[int(pin[1])] = Potentiometer(int(pin[1]), _label(each), share)
    return list(found.values())


def read_speaker(table: Table, names: Names, may_lack: bool) -> Line | None:
    """With `may_lack`, a net that the source does not have is no mistake: few captures take in the speaker."""
    if "speaker" not in table:
        return None
    try:
        return names.lines(table, "speaker", 1)[0]
    except InputError:
        if may_lack:
            return None
        raise
