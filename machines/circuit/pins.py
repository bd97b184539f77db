"""The pins of the ATmega328P, by their names on an Uno and on the chip."""

import re

PORTS = "BCD"  # a pin's number, which is also its net's, is 8 times its port's place here, plus its bit
UNO_NAMES = {
    **{f"D{number}": f"PD{number}" for number in range(8)},
    **{f"D{number + 8}": f"PB{number}" for number in range(6)},
    **{f"A{number}": f"PC{number}" for number in range(6)},
}
_ALSO_KNOWN_AS = {
    **{f"D{number + 14}": f"A{number}" for number in range(6)},
    **{"RX": "D0", "TX": "D1", "SS": "D10", "MOSI": "D11", "MISO": "D12", "SCK": "D13", "SDA": "A4", "SCL": "A5"},
}


def other_names(name: str) -> list[str]:
    """Return what else a trace may call this pin: D10 is PB2, and bit 2 of PORTB."""
    pin = re.fullmatch(rf"P([{PORTS}])([0-7])", UNO_NAMES.get(name, name))
    if not pin:
        return []
    on_an_uno = [uno_name for uno_name, chip_name in UNO_NAMES.items() if chip_name == pin[0]]
    return [each for each in (*on_an_uno, pin[0], f"PORT{pin[1]}[{pin[2]}]") if each != name]


def pin_number(name: str) -> int | None:
    """Return the number of the pin that goes by this name in a sketch or on the chip, if one does."""
    name = f"D{name}" if name.isdigit() else name.upper()
    name = _ALSO_KNOWN_AS.get(name, name)
    pin = re.fullmatch(rf"P([{PORTS}])([0-7])", UNO_NAMES.get(name, name))
    return 8 * PORTS.index(pin[1]) + int(pin[2]) if pin and pin[0] != "PC7" else None
