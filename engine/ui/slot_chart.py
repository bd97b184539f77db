"""A spinning display's interrupt time against angle, with the slot's limit drawn in."""

import math

from engine.ui.toolkit import ACCENT, ALARM, DIM, TEXT, Area, Ui
from machines.core.slot_timing import SlotTiming

HEADROOM = 1.15
FAR_ABOVE = 4  # times the highest bar, beyond which the limit is left off the scale


def draw(ui: Ui, timing: SlotTiming, area: Area) -> None:
    plot = Area(area.left + 14, area.top + 68, area.width - 28, area.height - 92)
    slots, limit = len(timing.cycles), timing.limit
    highest = max(float(timing.worst.max()), 1)
    if limit < FAR_ABOVE * highest:
        highest = max(highest, limit)
    scale = plot.height / (HEADROOM * highest)
    with ui.fixed_panel("slot chart", area):
        share = ui.hover(plot)
        chosen = min(int(share[0] * slots), slots - 1) if share else timing.worst_slot
        ui.write("Interrupt time by angle", (plot.left, area.top + 8), TEXT, 15)
        words = timing.verdict(chosen).replace(", and", ",\nand")
        ui.write(
            words[0].upper() + words[1:], (plot.left, area.top + 29), ALARM if timing.worst[chosen] > limit else DIM, 13
        )
        for slot, (latest, worst) in enumerate(zip(timing.cycles.tolist(), timing.worst.tolist(), strict=True)):
            colour = TEXT if slot == chosen else ACCENT
            if worst > limit:
                colour = ALARM
            left, right = (plot.left + plot.width * edge / slots for edge in (slot, slot + 1))
            for cycles, opacity in ((worst, 0.35), (latest, 0.9)):
                ui.fill((left, plot.bottom - cycles * scale), (right, plot.bottom), (*colour[:3], opacity))
        if math.isfinite(limit):
            y = max(plot.bottom - limit * scale, plot.top)
            if y > plot.top:
                ui.line([(plot.left, y), (plot.right, y)], TEXT)
            ui.write(
                f"A slot at {timing.rpm:.0f} RPM: {limit:,.0f} cycles",
                (plot.right, max(y - 15, plot.top - 4)),
                TEXT,
                13,
                align=1,
            )
        for quarter in range(5):
            ui.write(
                f"{90 * quarter}°", (plot.left + plot.width * quarter / 4, plot.bottom + 4), DIM, 12, align=quarter / 4
            )
