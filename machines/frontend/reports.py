"""What `list` and `probe` print."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from machines.core.light import Display
from machines.core.machine import Machine
from machines.instruments.digits import SEGMENT_SHARE
from machines.instruments.inspector import Figures, Inspector

SHADES = " .:+*#"
DIGIT = (" a  ", "fgb ", "edch")  # where each segment is drawn; h is the point
STROKES = dict(zip("abcdefgh", "_||_||_.", strict=True))
MOST_ROWS = 16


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
        lines += ["  Keys", f"    {' '.join(machine.keys)}", ""]
    return "\n".join(lines).rstrip()


def _drawing(name: str, duty: Any) -> list[str]:
    """A display as it is seen, shaded by duty. A cube is cut into upright slices, with the front one at the left."""
    picture = np.array(duty)
    if name == "cube":
        picture = np.pad(picture.transpose(1, 2, 0), ((0, 0), (0, 0), (1, 1))).reshape(len(picture), -1)
    picture = picture.T[::-1, ::-1] if name == "panel" else picture[::-1]
    levels = np.ceil(picture / (picture.max() or 1) * (len(SHADES) - 1)).astype(int)
    return ["  |" + " ".join(SHADES[level] for level in row) + "|" for row in levels]


def _digits(duty: Any) -> list[str]:
    """A faint segment is drawn as a comma."""

    def stroke(digit: Any, place: str) -> str:
        share = digit["abcdefgh".index(place)] / (np.max(duty) or 1) if place != " " else 0
        return " " if share < 0.005 else STROKES[place] if share > SEGMENT_SHARE * max(digit) / np.max(duty) else ","

    return ["  " + "".join(stroke(digit, place) for digit in duty for place in row).rstrip() for row in DIGIT]


def _table(display: Display, figures: Figures) -> list[str]:
    """A row for the lit LEDs of a column that read alike; in a long table, only the brightest and the dimmest."""
    alike: dict[tuple[int, tuple[str, ...]], list[int]] = {}
    for column, row in np.argwhere(figures.duty > 0).tolist():
        alike.setdefault((column, tuple(figures.words(column, row).values())), []).append(row)
    kept = sorted(alike, key=lambda key: figures.duty[key[0], alike[key][0]])
    kept = kept if len(kept) <= MOST_ROWS else kept[: MOST_ROWS // 2] + kept[-MOST_ROWS // 2 :]
    lines = ["  " + "".join(f"{title:>13}" for title in figures.words(0, 0))]
    for (column, words), rows in alike.items():
        if (column, words) in kept:
            labels = " ".join(display.rows.labels[row] for row in rows)
            leds = f"{display.columns.name(column)}, {display.rows.noun} {labels}"
            lines.append("  " + "".join(f"{word:>13}" for word in words) + f"   {leds}")
    return lines + [f"  and {len(alike) - len(kept)} more between these; --json has every LED"] * (
        len(alike) > len(kept)
    )


def probe_text(machine: Machine, result: Mapping[str, Any], inspector: Inspector) -> str:
    lines = [f"{result['cycles']:,} cycles in {result['wall_seconds']:.3f} s"]
    for name, duty in result["duty"].items():
        if np.any(duty):
            lines += (
                [f'digits: "{result["text"]}"', *_digits(duty)]
                if name == "digits"
                else [f"{name}:", *_drawing(name, duty)]
            )
            lines += _table(machine.displays[name], inspector.figures[name])
        else:
            lines.append(f"{name}: dark")
    lines.append("registers: " + " ".join(f"{name}={value:X}" for name, value in result["registers"].items()))
    lines += [f"{address}: {bytes.fromhex(data).hex(' ').upper()}" for address, data in result["memory"].items()]
    lines += ["terminal:", *(f"  {line}" for line in result["tty"].splitlines())] if result["tty"] else []
    figures = {"speaker_edges": result["speaker_edges"], **result["stats"]}
    lines += [f"{name.replace('_', ' ')}: {round(value, 4)}" for name, value in figures.items()]
    lines += [f"budget: {budget.verdict(budget.worst_slot)}"] if (budget := machine.budget) else []
    lines += result["warnings"]
    return "\n".join(lines)
