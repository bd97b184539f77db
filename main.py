"""The command line: parses it, wires the pieces together, and reports errors.

`engine` and `scenes` are imported only by the commands that draw, so the others need no OpenGL.
"""

import functools
import importlib.metadata
import json
import math
import os
import signal
import sys
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from machines import IMPORT_ROOT
from machines.core.machine import Machine
from machines.core.settings import Settings
from machines.core.terminal import parse_typing
from machines.errors import GuestFault, InputError, Unavailable
from machines.files import check_writable, remembering_pipes, write_whole
from machines.frontend import reports, snapshot, templates, warmup
from machines.frontend.choosing import choose, is_tour, named_machine
from machines.frontend.console import escaping_output, show_progress, showing_reads
from machines.frontend.decks import recording_tape
from machines.frontend.draft import Draft
from machines.frontend.keyed_programs import save_memory
from machines.frontend.launch import Launch, parse_assignments, parse_keys, read_for
from machines.frontend.probe import examine, parse_dump, usual_seconds
from machines.frontend.specs import split_spec
from machines.frontend.suggestions import SuggestingCommand, SuggestingGroup
from machines.frontend.taped_programs import save_program
from machines.registry import MACHINES

if TYPE_CHECKING:
    from engine.app.app import App
    from engine.app.preferences import Preferences
    from engine.show.playlist import Playlist as Stops

FALLBACK_GIF = Path("phosphene-tour.gif")
MOST_SECONDS = 1e6
WARNED = 3  # an exit status


cli = typer.Typer(
    cls=SuggestingGroup,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if not wanted:
        return
    try:
        version = importlib.metadata.version("phosphene")
    except importlib.metadata.PackageNotFoundError:  # a checkout that has not been installed
        version = tomllib.loads((IMPORT_ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    print(f"phosphene {version}")
    raise typer.Exit


def _seconds(value: float | None) -> float | None:
    if value is not None and not 0 <= value <= MOST_SECONDS:
        raise typer.BadParameter(f"it must be from 0 to {MOST_SECONDS:.0f} seconds")
    return value


MachineName = Annotated[str, Argument(metavar="MACHINE", help=f"{', '.join(MACHINES)}; see `phosphene list`")]
AnyMachine = Annotated[
    str | None, Argument(metavar="MACHINE", help=f"{', '.join(MACHINES)}; leave it out, and it is found from PROGRAM")
]
Program = Annotated[
    str | None,
    Argument(metavar="PROGRAM", help="A name from `phosphene list`, a file, a snapshot, FILE@ADDR or TAPE#N"),
]
Assignments = Annotated[list[str] | None, Option("--set", metavar="NAME=VALUE", help="A setting; repeatable")]
Roms = Annotated[list[str] | None, Option("--rom", metavar="FILE[@ADDR]", help="A ROM in place of ours; repeatable")]
Loads = Annotated[list[str] | None, Option("--load", metavar="FILE[@ADDR]", help="More memory contents; repeatable")]
Start = Annotated[str | None, Option(metavar="ADDR|reset", help="Where to begin; by default the program's entry")]
Keys = Annotated[str, Option(metavar="'T:KEY[:HOLD] ...'", help="Key presses, at emulated seconds")]
Typing = Annotated[str, Option("--type", metavar="TEXT", help="Keystrokes for the terminal; \\r is Return")]
Skip = Annotated[float, Option(metavar="S", callback=_seconds, help="Seconds to run first, unobserved")]
Seconds = Annotated[float | None, Option(metavar="S", callback=_seconds, help="Seconds to run for")]
Resume = Annotated[Path | None, Option(metavar="FILE", help="Run on from a snapshot")]
Tape = Annotated[Path | None, Option(metavar="FILE", help="A WAV to play into the board's cassette input")]
RecordTape = Annotated[Path | None, Option(metavar="FILE", help="A WAV to record from its cassette output")]
Calm = Annotated[bool, Option("--calm", help="Limit flashing, for viewers who are sensitive to it")]
Playlist = Annotated[Path | None, Option(metavar="FILE", help="A tour of your own, in TOML")]
Version = Annotated[bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit")]
Quality = Annotated[
    str, Option(metavar="auto|0.2..1", help="How finely the light is drawn; `auto` keeps the picture moving smoothly")
]
Stats = Annotated[Path | None, Option(metavar="FILE", help="At exit, write each scene's frame rate as JSON")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object")]


def _launch(
    context: typer.Context,
    machine: AnyMachine,
    program: Program,
    assignments: Assignments,
    roms: Roms,
    loads: Loads,
    start: Start,
    keys: Keys,
    typing: Typing,
    resume: Resume,
    tape: Tape,
    bare: bool = False,
) -> Launch:
    if not machine and not resume:
        context.fail("Missing argument 'MACHINE' or 'PROGRAM'; `phosphene list` shows them.")
    settings, presses, typed = parse_assignments(assignments or []), parse_keys(keys), parse_typing(typing)
    asked = Launch(machine or "", program, settings, roms or [], loads or [], start, presses, typed, resume, tape)
    launch, notes = choose(f"phosphene {context.info_name}", asked, bare)
    _tell(notes)
    return launch


def _tell(notes: Sequence[object]) -> None:
    for note in notes:
        print(f"phosphene: {note}", file=sys.stderr)


def _build(context: typer.Context, launch: Launch, record_tape: RecordTape) -> Machine:
    """Set the machine up. Its tape is recorded until the command ends."""
    machine = launch.build()
    _tell(machine.notes)
    if record_tape:
        context.with_resource(recording_tape(machine, record_tape, _tell))
    return machine


def _check_loaded(launch: Launch) -> None:
    if launch.refusal:
        raise InputError(launch.refusal)


def _preferences() -> "Preferences":
    from engine.app.preferences import Preferences

    preferences = Preferences()
    _tell(preferences.notes)
    return preferences


def _read_playlist(path: Path | None) -> "Stops":
    from engine.show.playlist import read_playlist
    from scenes.registry import SCENES, TOUR

    playlist = read_playlist(path or TOUR, SCENES)
    _tell(playlist.notes)
    return playlist


def _open_window(
    begin: Callable[["App"], None],
    fullscreen: bool = False,
    seconds: float | None = None,
    calm: bool = False,
    preferences: "Preferences | None" = None,
    playlist: Path | None = None,
    quality: str = "auto",
    stats: Path | None = None,
) -> None:
    from engine.app import loop
    from engine.app.app import App
    from engine.host.window import Window
    from engine.show.pacing import Governor, parse_quality
    from scenes.registry import SCENES

    governor = Governor(parse_quality(quality))
    if stats:
        check_writable(stats)
    stops = _read_playlist(playlist)
    with Window(fullscreen) as window:
        app = App(window, SCENES, stops, preferences or _preferences())
        app.services.renderer.calm = calm
        app.services.governor = governor
        try:
            begin(app)
            loop.run(app, math.inf if seconds is None else seconds)
        finally:
            _tell(app.close())
            if stats:
                app.services.stats.save(stats, window)
                _tell([f"Saved {stats}; {app.services.stats.verdict}"])
        if app.mode.scene:
            _check_loaded(app.mode.scene.launch)
            app.mode.scene.machine.check()
            _tell(app.mode.scene.machine.warnings())


@cli.callback(invoke_without_command=True)
def gallery(context: typer.Context, calm: Calm = False, version: Version = False) -> None:
    """What an eye would see of machines that make pictures by scanning. With no command, the gallery."""
    context.obj = calm  # for a command that follows
    if context.invoked_subcommand is None:
        _open_window(lambda app: app.start_gallery(Launch(next(iter(MACHINES)))), calm=calm)


@cli.command("tour", cls=SuggestingCommand, hidden=True)
@cli.command(cls=SuggestingCommand)
def demo(
    context: typer.Context,
    playlist: Playlist = None,
    windowed: Annotated[bool, Option("--windowed", help="Not full screen")] = False,
    kiosk: Annotated[
        bool,
        Option(
            "--kiosk", help="No key, click or dropped file can quit, leave full screen or write a file; Ctrl+Q ends it"
        ),
    ] = False,
    calm: Calm = False,
    seconds: Seconds = None,
    quality: Quality = "auto",
    stats: Stats = None,
) -> None:
    """The tour, full screen and looping. With no screen, a short one is drawn to a GIF."""
    if kiosk and windowed:
        raise InputError("--kiosk is always full screen, so it does not go with --windowed")
    from engine.app.preferences import Preferences
    from engine.export.offline import OfflineRecorder, Recording
    from engine.host.window import NoScreen
    from scenes.registry import SCENES, SHORT_TOUR

    def begin(app: "App") -> None:
        app.exhibit(kiosk)

    try:
        _open_window(
            begin, not windowed, seconds, calm or context.obj, Preferences(on_disk=False), playlist, quality, stats
        )
    except NoScreen:
        if kiosk or stats:  # whatever started the exhibit, or the test, should hear that nothing is showing
            raise
        print("There is no screen, so a short tour is being drawn to a file; this can take a minute.", flush=True)
        recorder = OfflineRecorder(
            Recording.of(FALLBACK_GIF, seconds=seconds, calm=calm or context.obj), SCENES, show_progress
        )
        _tell(recorder.record_tour(_read_playlist(playlist or SHORT_TOUR), 0))
        print(f"The tour is in {FALLBACK_GIF.resolve()}")


@cli.command(cls=SuggestingCommand)
def play(
    context: typer.Context,
    machine: AnyMachine = None,
    program: Program = None,
    fullscreen: Annotated[bool, Option("--fullscreen", help="Start in full screen")] = False,
    calm: Calm = False,
    assignments: Assignments = None,
    roms: Roms = None,
    loads: Loads = None,
    start: Start = None,
    keys: Keys = "",
    typing: Typing = "",
    resume: Resume = None,
    tape: Tape = None,
    record_tape: RecordTape = None,
    skip: Skip = 0,
    seconds: Seconds = None,
    quality: Quality = "auto",
    stats: Stats = None,
) -> None:
    """Work a machine in a window, as in `play magic-square`, `play my.asm` or `play tour`."""
    if is_tour(machine):
        if program or assignments or roms or loads or start or keys or typing or resume or tape or record_tape or skip:
            raise InputError("the tour chooses its own programs, settings and keys; for another, give demo --playlist")
        _open_window(
            lambda app: app.start_tour(), fullscreen, seconds, calm or context.obj, quality=quality, stats=stats
        )
        return
    chosen = _launch(context, machine, program, assignments, roms, loads, start, keys, typing, resume, tape)
    preferences = _preferences()
    launch = Draft.of(replace(chosen.with_random_seed(), preferred=preferences.of(chosen.machine)))
    launch.check()
    # The files are read before a window opens, unless that needs kernels that are still to be compiled.
    must_wait = MACHINES[launch.machine].builds_by_running and not warmup.is_compiled(launch.machine)
    build = functools.partial(_build, context, launch, record_tape)
    built = None if must_wait else build()

    def begin(app: "App") -> None:
        app.play(launch, lambda: built or build(), skip)

    from engine.host.window import NoScreen

    try:
        _open_window(begin, fullscreen, seconds, calm or context.obj, preferences, quality=quality, stats=stats)
    except NoScreen:
        if not built:
            launch.build()
        _check_loaded(launch)
        raise


@cli.command(cls=SuggestingCommand)
def render(
    context: typer.Context,
    out: Annotated[Path, Option(metavar="FILE", help="A .png or .jpg of the last frame; a .gif or .mp4; a .wav")],
    machine: AnyMachine = None,
    program: Program = None,
    size: Annotated[str | None, Option(metavar="WxH", help="1280x720, or 640x360 for a GIF")] = None,
    fps: Annotated[float | None, Option(metavar="N", help="Frames a second: 30 for an MP4, 25 for a GIF")] = None,
    playlist: Playlist = None,
    calm: Calm = False,
    assignments: Assignments = None,
    roms: Roms = None,
    loads: Loads = None,
    start: Start = None,
    keys: Keys = "",
    typing: Typing = "",
    resume: Resume = None,
    tape: Tape = None,
    record_tape: RecordTape = None,
    skip: Skip = 0,
    seconds: Seconds = None,
) -> None:
    """Draw a machine to a file, with no window; or with `render tour`, the tour."""
    from engine.export.offline import OfflineRecorder, Recording
    from scenes.registry import SCENES

    recording = Recording.of(out, size, fps, seconds, calm or context.obj)
    if is_tour(machine):
        if program or assignments or roms or loads or start or keys or typing or resume or tape or record_tape:
            raise InputError("the tour chooses its own programs, settings and keys; for another, give --playlist")
        stops = _read_playlist(playlist)
        _tell(OfflineRecorder(recording, SCENES, show_progress).record_tour(stops, skip))
    elif playlist:
        raise InputError("--playlist goes with `render tour`")
    else:
        launch = _launch(context, machine, program, assignments, roms, loads, start, keys, typing, resume, tape)
        built = _build(context, launch, record_tape)
        _tell(OfflineRecorder(recording, SCENES, show_progress).record_scene(launch, built, skip))
        _tell(built.warnings())


@cli.command(cls=SuggestingCommand)
def probe(
    context: typer.Context,
    machine: AnyMachine = None,
    program: Program = None,
    dumps: Annotated[list[str] | None, Option("--dump", metavar="ADDR:LEN", help="Memory to show; repeatable")] = None,
    as_json: AsJson = False,
    strict: Annotated[bool, Option("--fail-on-warning", help="Exit with status 3 if there is any warning")] = False,
    save: Annotated[Path | None, Option(metavar="FILE", help="Write a snapshot at the end")] = None,
    vcd: Annotated[Path | None, Option(metavar="FILE", help="Write the lines, for GTKWave or PulseView")] = None,
    memory_file: Annotated[
        Path | None, Option("--save-memory", metavar="FILE", help="Write the RAM in use, in any format of `asm`")
    ] = None,
    assignments: Assignments = None,
    roms: Roms = None,
    loads: Loads = None,
    start: Start = None,
    keys: Keys = "",
    typing: Typing = "",
    resume: Resume = None,
    tape: Tape = None,
    record_tape: RecordTape = None,
    skip: Skip = 0,
    seconds: Seconds = None,
) -> None:
    """Measure a machine, or a bare z80, 6502 or hcs12, with no window and no OpenGL."""
    if is_tour(machine):
        raise InputError("the tour is many machines, and probe measures one; `phosphene list` shows them")
    launch = _launch(context, machine, program, assignments, roms, loads, start, keys, typing, resume, tape, bare=True)
    built = _build(context, launch, record_tape)
    symbols = built.processor.symbols if built.processor else {}
    ranges = [parse_dump(spec, built.chips.last_address, symbols) for spec in dumps or []]
    if vcd and not (built.signals or built.displays):
        raise InputError(f"--vcd: a bare {built.title} has no lines to trace")
    result, inspector = examine(built, skip, usual_seconds(built, skip) if seconds is None else seconds, ranges, vcd)
    if save:
        snapshot.save(built, save)
    if memory_file:
        _tell([save_memory(built, memory_file)])
    print(json.dumps(result) if as_json else reports.probe_text(built, result, inspector))
    if strict and result["warnings"]:
        raise typer.Exit(WARNED)


@cli.command(cls=SuggestingCommand)
def asm(
    machine: MachineName,
    source: Annotated[Path, Argument(metavar="SOURCE")],
    out: Annotated[Path, Option(metavar="FILE", help="A .hex, .s19, .ptp, .bin, .txt dump or .wav cassette")],
    listing: Annotated[
        Path | None, Option(metavar="FILE", help="Also write addresses and bytes beside the source")
    ] = None,
    assignments: Assignments = None,
) -> None:
    """Assemble or convert a program for a machine, or for a bare z80, 6502 or hcs12."""
    kind = named_machine(machine)
    if not kind.processor_type:
        raise InputError(f"the {kind.title} has no processor to assemble for")
    if split_spec(str(source)).path.resolve() in [path.resolve() for path in (out, listing) if path]:
        raise InputError(f"{source}: the output would overwrite the source")
    settings = parse_assignments(assignments or [])
    Launch(kind.name, settings=settings).check_settings_and_keys()
    image = read_for(kind, str(source), settings=settings)
    if listing and not image.listing:
        raise InputError(f"{source}: --listing needs assembly source, and this is not")
    _tell(image.notes + save_program(kind, out, image, Settings(kind.declared_settings, settings)))
    if listing and image.listing:
        with write_whole(listing) as file:
            file.write(image.listing().encode())


@cli.command(cls=SuggestingCommand)
def new(
    machine: Annotated[str, Argument(metavar="MACHINE", help=", ".join(templates.owners()))],
    shape: Annotated[str | None, Argument(metavar="SHAPE", help="Leave it out to see those that there are")] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="By default SHAPE.toml, in this folder")] = None,
) -> None:
    """Write a commented file to start from, as in `new circuit digits`."""
    print(templates.write(named_machine(machine, bare=False), shape, out))


@cli.command("list", cls=SuggestingCommand)
def list_machines(machine: Annotated[str | None, Argument(metavar="MACHINE")] = None, as_json: AsJson = False) -> None:
    """Show the machines with their programs, settings and keys."""
    machines = [named_machine(machine, bare=False)] if machine else list(MACHINES.values())
    print(json.dumps(reports.catalogue(machines)) if as_json else reports.catalogue_text(machines))


def _try_the_software_renderer(error: Unavailable) -> None:
    """If the graphics card's OpenGL is what is lacking, start this command again without the card."""
    from engine.render import driver

    if isinstance(error, driver.NoOpenGL) and (environment := driver.software_environment()):
        switch = driver.SOFTWARE_SWITCH
        _tell([f"the graphics driver has no OpenGL 3.3, so Mesa's slower software renderer is tried ({switch}=1)"])
        sys.stdout.flush()
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], environment)


def _run_command() -> None:
    try:
        cli(prog_name="phosphene")
    except MemoryError:
        _tell(["there is not enough memory for this; a smaller --size, or a smaller window, needs less"])
        sys.exit(2)
    except (GuestFault, InputError, Unavailable) as error:
        if isinstance(error, Unavailable):
            _try_the_software_renderer(error)
        print(f"phosphene: {error}", file=sys.stderr)
        sys.exit(1 if isinstance(error, GuestFault) else 2)


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it too leaves nothing half written
    with escaping_output(), showing_reads(), remembering_pipes():
        _run_command()


if __name__ == "__main__":
    main()
