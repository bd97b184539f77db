"""What the lines of each shape of display are called, and how its LEDs are reported."""

import functools

import numpy as np

from machines.circuit.plan import CUBE, DIGITS, HUB75, DisplayPlan, Placing
from machines.core.arrays import Floats
from machines.core.display import Digits, Display, Side
from machines.core.light import DriveLog

PRIMARIES = ("red", "green", "blue")


class Panel(Display):
    """A HUB75 panel. Its columns are its addresses, and its rows are the outputs of its shift registers."""

    def __init__(self, logs: list[DriveLog], width: int, height: int) -> None:
        self._width = width
        drivers = [f"{primary[0].upper()}{half}x{x}" for half in (1, 2) for primary in PRIMARIES for x in range(width)]
        addresses = Side.numbered("address", height // 2)
        super().__init__(logs, addresses, Side("driver", drivers), self._by_pixel, lambda duty: duty.sum(axis=2).T)

    def _by_pixel(self, duty: Floats) -> Floats:
        """Turn `[address, driver]` into `[x, y, primary]`."""
        by_half = duty.reshape(-1, 2, len(PRIMARIES), self._width).transpose(3, 1, 0, 2)
        return by_half.reshape(self._width, -1, len(PRIMARIES))

    def name(self, column: int, row: int) -> str:
        line, x = divmod(row, self._width)
        half, primary = divmod(line, len(PRIMARIES))
        return f"{PRIMARIES[primary]} at x {x}, y {column + half * self.shape[0]}"


def _layers_side_by_side(size: tuple[int, int], duty: Floats) -> Floats:
    """Lay a cube's layers out as they are seen from above, with the bottom one at the left."""
    spaced = np.pad(duty.reshape(-1, size[1], size[0]), ((0, 0), (0, 0), (1, 1)))
    return np.hstack(list(spaced))


class LaidOut(Display):
    """A matrix or a cube whose LEDs are where its layout puts them. Its lines are called after their nets."""

    def __init__(self, logs: list[DriveLog], placing: Placing, is_cube: bool, prefix: str) -> None:
        self._placing, self._is_cube, self._prefix = placing, is_cube, prefix
        sides = Side("column", placing.column_names), Side("row", placing.row_names)
        super().__init__(logs, *sides, upright=self._in_place)
        self.fitted = np.zeros(self.shape, bool)
        for crossing in placing.places:
            self.fitted[crossing] = True

    def _in_place(self, duty: Floats) -> Floats:
        layers = np.zeros(self._placing.size[::-1])
        for crossing, (x, y, layer) in self._placing.places.items():
            layers[layer, y, x] = duty[crossing]
        return _layers_side_by_side(self._placing.size[:2], layers) if self._is_cube else layers[0]

    def name(self, column: int, row: int) -> str:
        place = self._placing.places.get((column, row))
        if not place:
            return super().name(column, row)
        layer = f"layer {place.layer}, " if self._is_cube else ""
        return f"{self._prefix}{layer}x {place.x}, y {place.y} ({self.columns.labels[column]}/{self.rows.labels[row]})"


def make_display(plan: DisplayPlan, logs: list[DriveLog], clock_hz: float, among_others: bool) -> Display:
    columns, rows = len(plan.columns), len(plan.rows)
    display: Display
    if plan.placing:
        display = LaidOut(logs, plan.placing, plan.shape == CUBE, f"{plan.name} " if among_others else "")
    elif plan.shape == DIGITS:
        display = Digits(logs, columns, points=rows == 8)
    elif plan.shape == HUB75:
        display = Panel(logs, *plan.size)
    elif plan.shape == CUBE:
        upright = functools.partial(_layers_side_by_side, plan.size)
        display = Display(logs, Side.numbered("layer", columns), Side.numbered("column", rows), upright=upright)
    else:
        display = Display(logs, Side.numbered("column", columns), Side.numbered("row", rows), upright=np.transpose)
    if among_others:
        display.columns, display.rows = (
            Side(f"{plan.name} {noun}", labels) for noun, labels in (display.columns, display.rows)
        )
    display.shaded = plan.shades
    fitted = np.not_equal.outer([net for net, _ in plan.columns], [net for net, _ in plan.rows])
    has_tails = plan.column_storage_s or plan.row_storage_s  # which could light a pin's own crossing
    if has_tails and not plan.placing and not fitted.all():
        display.fitted = fitted
    set_storage(display, plan, clock_hz)
    return display


def set_storage(display: Display, plan: DisplayPlan, clock_hz: float) -> None:
    for tile in display.tiles:
        tile.glow.columns.storage_cycles = plan.column_storage_s * clock_hz
        tile.glow.rows.storage_cycles = plan.row_storage_s * clock_hz
