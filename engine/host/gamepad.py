"""Turns the events of gamepads into presses of a few named buttons: the arrows, "a", "start" and "back"."""

import contextlib
from collections.abc import Iterator, Mapping

import pygame
from pygame._sdl2 import controller

from engine.render.outlines import Point

BUTTONS = {
    pygame.CONTROLLER_BUTTON_DPAD_LEFT: "left",
    pygame.CONTROLLER_BUTTON_DPAD_RIGHT: "right",
    pygame.CONTROLLER_BUTTON_DPAD_UP: "up",
    pygame.CONTROLLER_BUTTON_DPAD_DOWN: "down",
    pygame.CONTROLLER_BUTTON_A: "a",
    pygame.CONTROLLER_BUTTON_START: "start",
    pygame.CONTROLLER_BUTTON_BACK: "back",
}
AXES = {pygame.CONTROLLER_AXIS_LEFTX: ("left", "right"), pygame.CONTROLLER_AXIS_LEFTY: ("up", "down")}
DIRECTIONS = {"left": -1, "right": 1, "up": -1j, "down": 1j}
PUSHED, RETURNED = 20_000, 12_000  # out of 32,767. They differ so that a stick near either does not chatter
LEAST_AHEAD = 0.8  # a neighbour lies at least this far ahead for each unit that it lies to the side
SIDEWAYS_COST = 2  # how much more a step to the side counts than a step ahead


class Gamepads:
    def __init__(self) -> None:
        with contextlib.suppress(pygame.error):
            controller.init()
        self._open: list[controller.Controller] = []
        self._pushed: dict[int, str] = {}  # the direction in which each axis is held

    def presses(self, event: pygame.event.Event) -> Iterator[tuple[str, bool]]:
        """Yield the name of each button that `event` changes, and whether it has gone down."""
        if event.type == pygame.CONTROLLERDEVICEADDED:
            with contextlib.suppress(pygame.error):
                self._open.append(controller.Controller(event.device_index))
        elif event.type == pygame.CONTROLLERDEVICEREMOVED:
            self._open = [pad for pad in self._open if pad.attached()]
            self._pushed = {}
            yield from ((name, False) for name in BUTTONS.values())
        elif event.type in (pygame.CONTROLLERBUTTONDOWN, pygame.CONTROLLERBUTTONUP) and event.button in BUTTONS:
            yield BUTTONS[event.button], event.type == pygame.CONTROLLERBUTTONDOWN
        elif event.type == pygame.CONTROLLERAXISMOTION and event.axis in AXES:
            negative, positive = AXES[event.axis]
            name = positive if event.value > 0 else negative
            before = self._pushed.get(event.axis)
            if before and (name != before or abs(event.value) < RETURNED):
                yield self._pushed.pop(event.axis), False
            if event.axis not in self._pushed and abs(event.value) > PUSHED:
                self._pushed[event.axis] = name
                yield name, True


def neighbour(targets: Mapping[str, Point], key: str, direction: str, aspect: float) -> str:
    """Return the nearest of `targets` in a direction from `key`, or `key` itself if there is none."""
    x0, y0 = targets[key]
    distances = {}
    for other, (x, y) in targets.items():
        # The division turns the offset so that its real part lies ahead, and its imaginary part to the side.
        offset = complex((x - x0) * aspect, y - y0) / DIRECTIONS[direction]
        if offset.real > abs(offset.imag) * LEAST_AHEAD:
            distances[other] = offset.real + SIDEWAYS_COST * abs(offset.imag)
    return min(distances, key=distances.__getitem__, default=key)
