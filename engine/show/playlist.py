"""Reads a tour's playlist. docs/exhibition.md has the format."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from engine.render import fonts
from engine.show.scene import Scene
from machines.core.machine import Machine
from machines.core.settings import Settings, Value
from machines.errors import InputError
from machines.formats.toml_table import Table
from machines.frontend.launch import Launch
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


def _step(table: Table, launch: Launch, scene: type[Scene]) -> Step:
    kind = MACHINES[launch.machine]
    keys = table.text("press").upper().split() if "press" in table else []
    if unknown := [key for key in keys if key not in kind.keys]:
        raise table.error("press", f"the {kind.title} has no key '{unknown[0][:20]}'; it has {' '.join(kind.keys)}")
    if "solve" in table and launch.program not in scene.players:
        raise table.error("solve", f"only these programs can be solved here: {', '.join(scene.players) or 'none'}")
    pace_s = table.number("pace", USUAL_PACE_S, 0.01)
    return Step(
        table.text("say") if "say" in table else None,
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


def _stop(table: Table, scenes: Mapping[str, type[Scene]]) -> Stop:
    kind = MACHINES[table.text("machine", scenes)]
    program = table.text("program") if "program" in table else None
    is_file = program is not None and program not in kind.programs
    launch = Launch(
        kind.name, str(table.path.parent / str(program)) if is_file else program, _settings(table, "set", kind)
    )
    if is_file:
        try:
            launch.build()
        except InputError as error:
            raise table.error("program", str(error)) from error
    # A stop with no steps gets this one.
    plain = Table(table.path, "", {"say": kind.programs.get(program or "", ""), "wait": USUAL_STOP_S}, None)
    steps = [_step(step, launch, scenes[kind.name]) for step in table.tables("steps", STEP_KEYS) or [plain]]
    return Stop(table.text("title") if "title" in table else kind.title, launch, steps)


def read_playlist(path: Path, scenes: Mapping[str, type[Scene]]) -> Playlist:
    table = Table.read(path, ("version", "idle", "title", "subtitle", "stop"))
    table.number("version", 1, 1, 1)
    if not (stops := table.tables("stop", ("title", "machine", "program", "set", "steps"))):
        raise table.error("stop", "a tour needs at least one [[stop]]")
    title, subtitle = (table.text(key) if key in table else "" for key in ("title", "subtitle"))
    playlist = Playlist([_stop(stop, scenes) for stop in stops], table.number("idle", USUAL_IDLE_S, 1), title, subtitle)
    return replace(playlist, notes=[f"{path}: {note}" for note in _lacking_letters(playlist)])


def _lacking_letters(playlist: Playlist) -> Iterator[str]:
    texts = {"title": playlist.title, "subtitle": playlist.subtitle}
    for number, stop in enumerate(playlist.stops, 1):
        texts[f"stop[{number}].title"] = stop.title + stop.title.upper()
        texts |= {f"stop[{number}].steps[{place}].say": step.say or "" for place, step in enumerate(stop.steps, 1)}
    for key, text in texts.items():
        if letters := fonts.lacking(fonts.REGULAR, text):
            yield f"{key}: the font cannot draw {' '.join(letters)}; it has Latin, Greek and Cyrillic"
