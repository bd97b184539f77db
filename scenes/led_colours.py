"""The light of each colour of LED, in linear red, green and blue. They were chosen by eye."""

from engine.render.compositor import Colour
from machines.core.settings import Value

TINTS: dict[Value, Colour] = {
    "green": (0.075, 1.0, 0.030),
    "red": (1.3, 0.040, 0.012),
    "amber": (1.2, 0.30, 0.022),
    "yellow": (1.0, 0.62, 0.025),
    "blue": (0.035, 0.16, 1.7),
    "white": (0.62, 0.68, 0.80),
}
