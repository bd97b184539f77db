"""Run by test_gamepad.py on a virtual screen: plays both games with one of SDL's virtual gamepads."""

import ctypes

import pygame

from engine.app import compose
from engine.app.app import App
from engine.app.controls import Controls
from engine.app.preferences import Preferences
from engine.host import sdl
from engine.host.gamepad import BUTTONS
from engine.host.window import Window
from engine.show.playlist import read_playlist
from machines.frontend.launch import Launch
from scenes.registry import SCENES, TOUR
from scenes.tec1 import players
from scenes.tec1.guides import MAGIC_KEYS
from tests.support import watch


def frame(seconds):
    for event in pygame.event.get():
        controls.handle(event)
    app.advance(seconds)


def push(*names):
    for name in names:
        for down in (1, 0):
            if name in ("left", "right"):
                library.SDL_JoystickSetVirtualAxis(pad, 0, (32767 if name == "right" else -32767) * down)
            else:
                library.SDL_JoystickSetVirtualButton(pad, next(n for n in BUTTONS if BUTTONS[n] == name), down)
            frame(0.2), frame(0.1)


def begin(*moves):
    push("back", *moves, "a")
    compose.draw(app)
    app.mode.scene.machine.run_for(1)
    return app.mode.scene.machine


with Window(False) as window:
    app = App(window, SCENES, read_playlist(TOUR, SCENES), Preferences())
    app.play(Launch("tec1"))
    while app.loading:
        app.advance(0)
    controls, library = Controls(app), sdl.library()
    library.SDL_JoystickOpen.restype = ctypes.c_void_p
    pad = ctypes.c_void_p(library.SDL_JoystickOpen(library.SDL_JoystickAttachVirtual(1, 6, 15, 0)))
    frame(0.1)

    machine, (x, y) = begin("down"), (1, 1)
    push("up")  # brings out the ring
    for key in players.solution(players.read_board(watch(machine, 0.05))):
        row, column = divmod("".join(MAGIC_KEYS).index(key), 3)
        push(*["right"] * (column - x), *["left"] * (x - column), *["down"] * (row - y), *["up"] * (y - row), "a")
        x, y = column, row
    print(
        machine.program,
        machine.chips.dump(range(machine.processor.symbols["board"], machine.processor.symbols["board"] + 3)).hex(),
    )

    machine = begin("right", "down")
    place = machine.processor.memory[machine.processor.symbols["hounds"] :]
    for axis, names in enumerate((("right", "left"), ("down", "up"))):
        for _ in range(8):
            if place[axis] != place[axis + 2]:
                push(names[int(place[axis] > place[axis + 2])])
    print(machine.program, place[:2].tolist() == place[2:4].tolist())
    app.close()
