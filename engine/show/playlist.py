"""Reads a tour's playlist. docs/exhibition.md has the format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from engine.show.captions import LONGEST_CAPTION, LONGEST_SUBTITLE, LONGEST_TITLE, CaptionReader
from engine.show.scene import Scene
from machines.core.machine import Machine
from machines.core.settings import Settings, Value
from machines.errors import InputError
from machines.formats.toml_table import Table
from machines.frontend.launch import Launch
from machines.outside import guarding
from machines.registry import MACHINES

STEP_KEYS = ("say", "set", "press", "pace", "hold", "solve", "turn", "look", "orbit", "wait")
USUAL_PACE_S, LONGEST_USUAL_HOLD_S = 0.3, 0.16
USUAL_STOP_S, USUAL_IDLE_S = 10, 60


@dataclass(frozen=True)
class Step:
    """The parts of a step act in this order, but for `turn`, `look` and `orbit`, which happen during the wait."""

    say: str | None
    set: Mapping[str, Value]
    press: list[str]
    pace_s: float
    hold_s: float
    solve_pace_s: float
    turn: Mapping[str, Value]
    look: str | None
    orbit: float  # in degrees
    wait_s: float


@dataclass(frozen=True)
class Stop:
    title: str
    launch: Launch
    steps: list[Step]


@dataclass(frozen=True)
class Playlist:
    stops: list[Stop]
    idle_s: float  # after which a visitor is taken to have left
    title: str = ""  # with which each lap opens
    subtitle: str = ""
    notes: Sequence[str] = ()  # what the user should be told about the file


def _settings(table: Table, key: str, kind: type[Machine], numbers: bool = False) -> dict[str, Value]:
    """Read a table of settings. With `numbers`, those that are a choice are not allowed."""
    given = table.table(key, [s.name for s in kind.declared_settings if not (numbers and s.choices)])
    try:
        settings = Settings(kind.declared_settings, {name: str(value) for name, value in given.content.items()})
    except InputError as error:
        raise table.error(key, str(error)) from error
    return {name: settings[name] for name in given.content}


def _step(table: Table, launch: Launch, scene: type[Scene], captions: CaptionReader) -> Step:
    kind = MACHINES[launch.machine]
    keys = table.text("press").upper().split() if "press" in table else []
    known = launch.build().keys if keys and kind.takes_source else kind.keys
    if unknown := [key for key in keys if key not in known]:
        raise table.error("press", f"the {kind.title} has no key '{unknown[0][:20]}'; it has {' '.join(known)}")
    if "solve" in table and launch.program not in scene.players:
        raise table.error("solve", f"only these programs can be solved here: {', '.join(scene.players) or 'none'}")
    pace_s = table.number("pace", USUAL_PACE_S, 0.01)
    return Step(
        captions.read(table, "say", LONGEST_CAPTION) if "say" in table else None,
        _settings(table, "set", kind),
        keys,
        pace_s,
        table.number("hold", min(pace_s / 2, LONGEST_USUAL_HOLD_S), 0.001),
        table.number("solve", low=0.3) if "solve" in table else 0,
        _settings(table, "turn", kind, numbers=True),
        table.text("look", ("all", *scene.details)) if "look" in table else None,
        table.number("orbit", 0),
        table.number("wait", 0, 0),
    )


def _stop(table: Table, scenes: Mapping[str, type[Scene]], captions: CaptionReader) -> Stop:
    kind = MACHINES[table.text("machine", scenes)]
    program = table.text("program") if "program" in table else None
    is_file = program is not None and program not in kind.programs
    launch = Launch(
        kind.name, str(table.path.parent / str(program)) if is_file else program, _settings(table, "set", kind)
    )
    if is_file:
        try:
            with guarding(table.path):
                launch.build()
        except InputError as error:
            raise table.error("program", str(error)) from error
    # A stop with no steps gets this one.
    plain = Table(table.path, "", {"say": kind.programs.get(program or "", ""), "wait": USUAL_STOP_S}, None)
    steps = [_step(step, launch, scenes[kind.name], captions) for step in table.tables("steps", STEP_KEYS) or [plain]]
    return Stop(captions.read(table, "title", LONGEST_TITLE) if "title" in table else kind.title, launch, steps)


def read_playlist(path: Path, scenes: Mapping[str, type[Scene]]) -> Playlist:
    captions = CaptionReader()
    with guarding(path) as notes:
        playlist = _playlist(path, scenes, captions)
    return replace(playlist, notes=[*notes, *captions.notes])


def _playlist(path: Path, scenes: Mapping[str, type[Scene]], captions: CaptionReader) -> Playlist:
    table = Table.read(path, ("version", "idle", "title", "subtitle", "stop"))
    table.number("version", 1, 1, 1)
    if not (tables := table.tables("stop", ("title", "machine", "program", "set", "steps"))):
        raise table.error("stop", "a tour needs at least one [[stop]]")
    title = captions.read(table, "title", LONGEST_TITLE) if "title" in table else ""
    subtitle = captions.read(table, "subtitle", LONGEST_SUBTITLE) if "subtitle" in table else ""
    stops = [_stop(stop, scenes, captions) for stop in tables]
    return Playlist(stops, table.number("idle", USUAL_IDLE_S, 1), title, subtitle)
