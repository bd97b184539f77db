"""What `list` and `probe` print."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from machines.core.arrays import Floats
from machines.core.display import Digits, Display
from machines.core.machine import Machine
from machines.instruments.digits import SEGMENT_SHARE, read_digits
from machines.instruments.inspector import Figures, Inspector

SHADES = " .:+*#"
DIGIT = (" a  ", "fgb ", "edch")  # where each segment is drawn; h is the point
SEGMENTS = "abcdefgh"
STROKES = dict(zip(SEGMENTS, "_||_||_.", strict=True))
DARK_SHARE = 0.005  # of the brightest segment, below which another is not drawn
MOST_ROWS = 16  # of a table
MOST_LABELS = 25  # in one of its rows


def catalogue(machines: Iterable[type[Machine]]) -> dict[str, Any]:
    return {
        machine.name: {
            "programs": dict(machine.programs),
            "settings": {setting.name: setting.describe() for setting in machine.declared_settings},
            "keys": list(machine.keys),
        }
        for machine in machines
    }


def catalogue_text(machines: Iterable[type[Machine]]) -> str:
    lines = []
    for machine in machines:
        lines += [f"{machine.name}: {machine.title}. {machine.summary}", "  Programs"]
        lines += [f"    {name:19}{summary}" for name, summary in machine.programs.items()]
        lines.append("  Settings")
        lines += [
            f"    {setting.name:19}{setting.help} ({setting.allowed}; default {setting.written(setting.default)})"
            for setting in machine.declared_settings
        ]
        lines += ["  Keys", f"    {' '.join(machine.keys)}", ""] if machine.keys else [""]
    return "\n".join(lines).rstrip()


def _shaded(picture: Floats) -> list[str]:
    """Draw rows of LEDs, each shaded by its duty."""
    levels = np.ceil(picture / (picture.max() or 1) * (len(SHADES) - 1)).astype(int)
    return ["  |" + " ".join(SHADES[level] for level in row) + "|" for row in levels]


def _digits(duty: Floats) -> list[str]:
    """Draw seven-segment digits. A faint segment is a comma."""

    def stroke(digit: Floats, segment: str) -> str:
        if segment not in SEGMENTS[: len(digit)] or digit[SEGMENTS.index(segment)] < DARK_SHARE * duty.max():
            return " "
        return STROKES[segment] if digit[SEGMENTS.index(segment)] > SEGMENT_SHARE * digit.max() else ","

    return ["  " + "".join(stroke(digit, segment) for digit in duty for segment in row).rstrip() for row in DIGIT]


def _table(display: Display, figures: Figures) -> list[str]:
    """Tabulate the lit LEDs, with one row for those of a column that read alike.

    A long table keeps only the brightest rows and the dimmest.
    """
    alike: dict[tuple[int, tuple[str, ...]], list[int]] = {}
    for column, row in np.argwhere(figures.duty > 0).tolist():
        alike.setdefault((column, tuple(figures.words(column, row).values())), []).append(row)
    kept = sorted(alike, key=lambda key: figures.duty[key[0], alike[key][0]])
    if len(kept) > MOST_ROWS:
        kept = kept[: MOST_ROWS // 2] + kept[-MOST_ROWS // 2 :]
    lines = ["  " + "".join(f"{title:>13}" for title in figures.words(0, 0))]
    for (column, words), rows in alike.items():
        if (column, words) in kept:
            labels = " ".join(display.rows.labels[row] for row in rows[:MOST_LABELS])
            if len(rows) > MOST_LABELS:
                labels += f" and {len(rows) - MOST_LABELS} more"
            leds = f"{display.columns.name(column)}, {display.rows.noun} {labels}"
            lines.append("  " + "".join(f"{word:>13}" for word in words) + f"   {leds}")
    if len(alike) > len(kept):
        lines.append(f"  and {len(alike) - len(kept)} more between these; --json has every LED")
    return lines


def _display_text(name: str, display: Display, duty: Floats, figures: Figures) -> list[str]:
    if not duty.any():
        return [f"{name}: dark"]
    if isinstance(display, Digits):
        drawing = [f'{name}: "{read_digits(duty)}"', *_digits(duty)]
    else:
        drawing = [f"{name}:", *_shaded(display.upright(duty))]
    return drawing + _table(display, figures)


def _verdict(result: Mapping[str, Any]) -> list[str]:
    if result["warnings"]:
        return list(result["warnings"])
    if not result["duty"]:
        return ["No warnings: there are no LEDs to check."]
    if not any(np.any(duty) for duty in result["duty"].values()):
        return ["No warnings, but no LED was lit."]
    if any(scan["seen"] == "head-on" and not scan["led"] for scan in result["scan"].values()):
        return ["No warnings: no ghosting was found. It beats once in each turn, as any spinning display does."]
    return ["No warnings: no flicker, ghosting or uneven light was found."]


def probe_text(machine: Machine, result: Mapping[str, Any], inspector: Inspector) -> str:
    lines = [*_verdict(result), "", f"{result['cycles']:,} cycles in {result['wall_seconds']:.3f} s"]
    for name, duty in result["duty"].items():
        lines += _display_text(name, machine.displays[name], np.array(duty), inspector.figures[name])
    lines += [f"scan of the {name}: {scan['words']}" for name, scan in result["scan"].items()]
    if result["registers"]:
        lines.append("registers: " + " ".join(f"{name}={value:X}" for name, value in result["registers"].items()))
    lines += [f"{address}: {bytes.fromhex(data).hex(' ').upper()}" for address, data in result["memory"].items()]
    if result["tty"]:
        lines += ["terminal:", *(f"  {line}" for line in result["tty"].splitlines())]
    figures = {"speaker_edges": result["speaker_edges"], **result["stats"]}
    lines += [f"{name.replace('_', ' ')}: {round(value, 4)}" for name, value in figures.items()]
    if timing := machine.slot_timing:
        lines.append(f"budget: {timing.verdict(timing.worst_slot)}")
    return "\n".join(lines)
