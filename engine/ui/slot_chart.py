"""A spinning display's interrupt time against angle, with the slot's limit drawn in."""

import math

from engine.ui.toolkit import ACCENT, ALARM, DIM, TEXT, Area, Ui
from machines.core.slot_timing import SlotTiming


def draw(ui: Ui, budget: SlotTiming, area: Area) -> None:
    plot = Area(area.left + 14, area.top + 68, area.width - 28, area.height - 92)
    slots, limit, highest = len(budget.cycles), budget.limit, max(int(budget.worst.max()), 1)
    scale = plot.height / (1.15 * max(highest, limit if limit < 4 * highest else 0))
    with ui.fixed_panel("budget", area):
        share = ui.hover(plot)
        chosen = min(int(share[0] * slots), slots - 1) if share else budget.worst_slot
        ui.write("Interrupt time by angle", (plot.left, area.top + 8), TEXT, 15)
        words = budget.verdict(chosen).replace(", and", ",\nand")
        ui.write(
            words[0].upper() + words[1:], (plot.left, area.top + 29), ALARM if budget.worst[chosen] > limit else DIM, 13
        )
        for slot, (latest, worst) in enumerate(zip(budget.cycles.tolist(), budget.worst.tolist(), strict=True)):
            colour = ALARM if worst > limit else TEXT if slot == chosen else ACCENT
            left, right = (plot.left + plot.width * edge / slots for edge in (slot, slot + 1))
            for cycles, opacity in ((worst, 0.35), (latest, 0.9)):
                ui.fill((left, plot.bottom - cycles * scale), (right, plot.bottom), (*colour[:3], opacity))
        if math.isfinite(limit):
            y = max(plot.bottom - limit * scale, plot.top)
            if y > plot.top:
                ui.line([(plot.left, y), (plot.right, y)], TEXT)
            ui.write(
                f"A slot at {budget.rpm:.0f} RPM: {limit:,.0f} cycles",
                (plot.right, max(y - 15, plot.top - 4)),
                TEXT,
                13,
                align=1,
            )
        for quarter in range(5):
            ui.write(
                f"{90 * quarter}°", (plot.left + plot.width * quarter / 4, plot.bottom + 4), DIM, 12, align=quarter / 4
            )
