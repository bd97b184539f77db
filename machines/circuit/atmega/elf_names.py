"""Turns the linker's names back into those of the source, without the types of parameters and templates."""

import re

VECTOR_NAMES = (
    *("RESET", "INT0", "INT1", "PCINT0", "PCINT1", "PCINT2", "WDT"),
    *("TIMER2_COMPA", "TIMER2_COMPB", "TIMER2_OVF"),
    *("TIMER1_CAPT", "TIMER1_COMPA", "TIMER1_COMPB", "TIMER1_OVF"),
    *("TIMER0_COMPA", "TIMER0_COMPB", "TIMER0_OVF"),
    *("SPI_STC", "USART_RX", "USART_UDRE", "USART_TX", "ADC", "EE_READY", "ANALOG_COMP", "TWI", "SPM_READY"),
)
HANDLERS = {f"__vector_{number}": f"{name}_vect" for number, name in enumerate(VECTOR_NAMES)}
OPERATORS = {
    **{"nw": " new", "na": " new[]", "dl": " delete", "da": " delete[]", "ix": "[]", "cl": "()", "aS": "="},
    **{"pl": "+", "mi": "-", "ml": "*", "dv": "/", "pL": "+=", "mI": "-=", "mL": "*=", "dV": "/="},
    **{"eq": "==", "ne": "!=", "lt": "<", "gt": ">", "le": "<=", "ge": ">=", "ls": "<<", "rs": ">>"},
}
LONGEST_NAME = 400
_LENGTH = re.compile(r"L?([1-9][0-9]*)")
_LOCAL_NAME = re.compile(r"E([1-9][0-9]*)(?=[A-Za-z_])")
# In a template's arguments: a number, a reference to an earlier type, or an array's size.
_SIMPLE_ARGUMENT = re.compile(r"L[a-z]n?[0-9]+E|[STA][0-9A-Z]*_")
_ENUM_VALUE = re.compile(r"n?[0-9]+E")


def readable(symbol: str) -> str:
    """Return a name as the source has it. One that is beyond this small part of C++'s scheme is left as it is."""
    symbol = symbol[:LONGEST_NAME]
    if symbol.startswith("_GLOBAL__"):
        return "global destructors" if symbol.startswith(("_GLOBAL__sub_D", "_GLOBAL__D")) else "global constructors"
    name = symbol.partition(".")[0] or symbol  # the optimiser's copies end in .constprop.3 and the like
    if not name.startswith("_Z"):
        return HANDLERS.get(name, name)
    try:
        return _demangled(name.removeprefix("_Z"))
    except ValueError:
        return name


def _demangled(text: str) -> str:
    if text.startswith("TV"):
        return f"vtable for {_qualified(text[2:])}"
    if not text.startswith("Z"):
        return _qualified(text)
    for match in _LOCAL_NAME.finditer(text):  # a static variable follows its function
        name, rest = _counted(text[match.start() + 1 :])
        if re.fullmatch(r"(_+[0-9]+_?)?", rest):
            function = _qualified(text[1:])
            return f"{HANDLERS.get(function, function)}::{name}"
    raise ValueError(text)


def _qualified(text: str) -> str:
    """Return the name with which the text begins, after its classes and namespaces."""
    if not text.startswith("N"):
        return _part(text, "")[0]
    parts: list[str] = []
    text = text[1:].lstrip("VK")  # volatile and const
    while not text.startswith("E"):
        if text.startswith("I"):
            text = _after_arguments(text)
        else:
            part, text = _part(text, parts[-1] if parts else "")
            parts.append(part)
    if not parts:
        raise ValueError(text)
    return "::".join(part for part in parts if not part.startswith("_GLOBAL__N"))  # a namespace with no name


def _part(text: str, owner: str) -> tuple[str, str]:
    """Return one part of a name, and the text after it."""
    code = text[:2]
    if code in OPERATORS:
        return f"operator{OPERATORS[code]}", text[2:]
    if owner and re.fullmatch(r"[CD][0-5]", code):
        return owner if code[0] == "C" else f"~{owner}", text[2:]
    return _counted(text)


def _counted(text: str) -> tuple[str, str]:
    """Return a word that follows its length, and the text after it."""
    match = _LENGTH.match(text)
    if not match or match.end() + int(match[1]) > len(text):
        raise ValueError(text)
    end = match.end() + int(match[1])
    return text[match.end() : end], text[end:]


def _after_arguments(text: str) -> str:
    """Return the text after a template's arguments, which run from an I to its E."""
    depth = 0
    while text:
        if simple := _SIMPLE_ARGUMENT.match(text):
            text = text[simple.end() :]
        elif _LENGTH.match(text):
            is_enum, text = text.startswith("L"), _counted(text)[1]
            if is_enum and (value := _ENUM_VALUE.match(text)):
                text = text[value.end() :]
        elif text[0] in "LX":  # any other value, or an expression
            break
        else:
            depth += (text[0] in "INFJ") - (text[0] == "E")
            text = text[1:]
            if not depth:
                return text
    raise ValueError(text)
