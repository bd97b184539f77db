"""The command line: parses it, wires the pieces together, and reports errors.

`engine` and `scenes` are imported only by the commands that draw, so the others need no OpenGL.
"""

import io
import json
import math
import os
import signal
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from machines.core.machine import Machine
from machines.core.terminal import parse_typing
from machines.errors import GuestFault, InputError, Unavailable
from machines.files import write_whole
from machines.formats.programs import write_program
from machines.frontend import reports, snapshot, warmup
from machines.frontend.keyed_programs import save_memory
from machines.frontend.launch import Launch, parse_assignments, parse_keys, read_for
from machines.frontend.probe import examine, parse_dump
from machines.registry import MACHINES, find_machine

if TYPE_CHECKING:
    from engine.app.app import App
    from engine.app.preferences import Preferences

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
FALLBACK_GIF = Path("phosphene-tour.gif")
MOST_SECONDS = 1e6


def _seconds(value: float | None) -> float | None:
    if value is not None and not 0 <= value <= MOST_SECONDS:
        raise typer.BadParameter(f"it must be from 0 to {MOST_SECONDS:.0f} seconds")
    return value


MachineName = Annotated[str, Argument(metavar="MACHINE", help=f"{', '.join(MACHINES)}; see `phosphene list`")]
Program = Annotated[str | None, Argument(metavar="[PROGRAM]", help="A bundled name, a file, or FILE@ADDR for a binary")]
Assignments = Annotated[list[str] | None, Option("--set", metavar="NAME=VALUE", help="A setting; repeatable")]
Roms = Annotated[list[str] | None, Option("--rom", metavar="FILE[@ADDR]", help="A ROM in place of ours; repeatable")]
Loads = Annotated[list[str] | None, Option("--load", metavar="FILE[@ADDR]", help="More memory contents; repeatable")]
Start = Annotated[str | None, Option(metavar="ADDR|reset", help="Where to begin; by default the program's entry")]
Keys = Annotated[str, Option(metavar="'T:KEY[:HOLD] ...'", help="Key presses, at emulated seconds")]
Typing = Annotated[str, Option("--type", metavar="TEXT", help="Keystrokes for the terminal; \\r is Return")]
Skip = Annotated[float, Option(metavar="S", callback=_seconds, help="Seconds to run first, unobserved")]
Seconds = Annotated[float | None, Option(metavar="S", callback=_seconds, help="Seconds to run for")]
Resume = Annotated[Path | None, Option(metavar="FILE", help="Run on from a snapshot")]
Calm = Annotated[bool, Option("--calm", help="Limit flashing, for viewers who are sensitive to it")]
Playlist = Annotated[Path | None, Option(metavar="FILE", help="A tour of your own, in TOML")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object")]


def _launch(
    machine: str,
    program: Program,
    assignments: Assignments,
    roms: Roms,
    loads: Loads,
    start: Start,
    keys: Keys,
    typing: Typing,
    resume: Resume,
) -> Launch:
    settings = parse_assignments(assignments or [])
    name = find_machine(machine).name
    return Launch(
        name, program, settings, roms or [], loads or [], start, parse_keys(keys), parse_typing(typing), resume
    )


def _tell(notes: Sequence[str]) -> None:
    for note in notes:
        print(f"phosphene: {note}", file=sys.stderr)


def _build(launch: Launch) -> Machine:
    machine = launch.build()
    _tell(machine.notes)
    return machine


def _preferences() -> "Preferences":
    from engine.app.preferences import Preferences

    preferences = Preferences()
    _tell(preferences.notes)
    return preferences


def _open_window(
    begin: Callable[["App"], None],
    fullscreen: bool = False,
    seconds: float | None = None,
    calm: bool = False,
    preferences: "Preferences | None" = None,
    playlist: Path | None = None,
) -> None:
    from engine.app import loop
    from engine.app.app import App
    from engine.host.window import Window
    from engine.show.playlist import read_playlist
    from scenes.registry import SCENES, TOUR

    stops = read_playlist(playlist or TOUR, SCENES)
    with Window(fullscreen) as window:
        app = App(window, SCENES, stops, preferences or _preferences())
        app.services.renderer.calm = calm
        try:
            begin(app)
            loop.run(app, math.inf if seconds is None else seconds)
        finally:
            _tell(app.close())
        if app.mode.scene:
            app.mode.scene.machine.check()


def _show_progress(share: float) -> None:
    if sys.stderr.isatty():
        print(
            f"\r[{'#' * int(40 * share):-<40}] {share:4.0%}",
            end="\n" if share == 1 else "",
            file=sys.stderr,
            flush=True,
        )


@cli.callback(invoke_without_command=True)
def gallery(context: typer.Context, calm: Calm = False) -> None:
    """What an eye would see of machines that make pictures by scanning. With no command, the gallery."""
    context.obj = calm  # for a command that follows
    if context.invoked_subcommand is None:
        _open_window(lambda app: app.start_gallery(Launch(next(iter(MACHINES)))), calm=calm)


@cli.command()
def demo(
    context: typer.Context,
    playlist: Playlist = None,
    windowed: Annotated[bool, Option("--windowed", help="Not full screen")] = False,
    calm: Calm = False,
    seconds: Seconds = None,
) -> None:
    """The tour, full screen and looping. With no screen, a short one is drawn to a GIF."""
    from engine.export.offline import OfflineRecorder, Recording
    from engine.host.window import NoScreen
    from engine.show.playlist import read_playlist
    from scenes.registry import SCENES, SHORT_TOUR

    def begin(app: "App") -> None:
        app.unattended = True
        app.start_tour()

    try:
        _open_window(begin, not windowed, seconds, calm or context.obj, playlist=playlist)
    except NoScreen:
        print("There is no screen, so a short tour is being drawn to a file; this can take a minute.", flush=True)
        recorder = OfflineRecorder(
            Recording.of(FALLBACK_GIF, seconds=seconds, calm=calm or context.obj), SCENES, _show_progress
        )
        _tell(recorder.record_tour(read_playlist(playlist or SHORT_TOUR, SCENES), 0))
        print(f"The tour is in {FALLBACK_GIF.resolve()}")


@cli.command()
def play(
    context: typer.Context,
    machine: MachineName,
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
    skip: Skip = 0,
    seconds: Seconds = None,
) -> None:
    """Work a machine in a window."""
    find_machine(machine, bare=False)
    launch = _launch(machine, program, assignments, roms, loads, start, keys, typing, resume).with_random_seed()
    preferences = _preferences()
    launch = replace(launch, preferred=preferences.of(launch.machine))
    # Bad input is refused before a window opens, unless reading it needs kernels that are still to be compiled.
    must_wait = MACHINES[launch.machine].builds_by_running and not warmup.is_compiled(launch.machine)
    built = None if must_wait else _build(launch)

    def begin(app: "App") -> None:
        app.play(launch, lambda: built or _build(launch), skip)

    _open_window(begin, fullscreen, seconds, calm or context.obj, preferences)


@cli.command()
def render(
    context: typer.Context,
    machine: Annotated[str, Argument(metavar="MACHINE|demo")],
    out: Annotated[Path, Option(metavar="FILE", help="A .png or .jpg of the last frame; a .gif or .mp4; a .wav")],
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
    skip: Skip = 0,
    seconds: Seconds = None,
) -> None:
    """Draw a machine or the tour to a file, with no window."""
    from engine.export.offline import OfflineRecorder, Recording
    from engine.show.playlist import read_playlist
    from scenes.registry import SCENES, TOUR

    recording = Recording.of(out, size, fps, seconds, calm or context.obj)
    if machine == "demo":
        if program or assignments or roms or loads or start or keys or typing or resume:
            raise InputError("the tour chooses its own programs, settings and keys; for another, give --playlist")
        stops = read_playlist(playlist or TOUR, SCENES)
        _tell(OfflineRecorder(recording, SCENES, _show_progress).record_tour(stops, skip))
    elif playlist:
        raise InputError("--playlist goes with `render demo`")
    else:
        find_machine(machine, bare=False)
        launch = _launch(machine, program, assignments, roms, loads, start, keys, typing, resume)
        built = _build(launch)
        _tell(OfflineRecorder(recording, SCENES, _show_progress).record_scene(launch, built, skip))


@cli.command()
def probe(
    machine: MachineName,
    program: Program = None,
    dumps: Annotated[list[str] | None, Option("--dump", metavar="ADDR:LEN", help="Memory to show; repeatable")] = None,
    as_json: AsJson = False,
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
    skip: Skip = 0,
    seconds: Seconds = None,
) -> None:
    """Measure a machine, or a bare z80, 6502 or hcs12, with no window and no OpenGL."""
    built = _build(_launch(machine, program, assignments, roms, loads, start, keys, typing, resume))
    ranges = [parse_dump(spec, built.chips.last_address) for spec in dumps or []]
    if vcd and not built.signals:
        raise InputError(f"--vcd: a bare {built.title} has no lines to trace")
    result, inspector = examine(built, skip, 1 if seconds is None else seconds, ranges, vcd)
    if save:
        snapshot.save(built, save)
    if memory_file:
        _tell([save_memory(built, memory_file)])
    print(json.dumps(result) if as_json else reports.probe_text(built, result, inspector))


@cli.command()
def asm(
    machine: MachineName,
    source: Annotated[Path, Argument(metavar="SOURCE")],
    out: Annotated[Path, Option(metavar="FILE", help="Ending in .hex, .s19, .ptp, .bin, or .txt for a hex dump")],
    listing: Annotated[
        Path | None, Option(metavar="FILE", help="Also write addresses and bytes beside the source")
    ] = None,
) -> None:
    """Assemble or convert a program for a machine, or for a bare z80, 6502 or hcs12."""
    kind = find_machine(machine)
    if not kind.processor_type:
        raise InputError(f"the {kind.title} has no processor to assemble for")
    if source.resolve() in [path.resolve() for path in (out, listing) if path]:
        raise InputError(f"{source}: the output would overwrite the source")
    image = read_for(kind, str(source))
    if listing and not image.listing:
        raise InputError(f"{source}: --listing needs assembly source, and this is not")
    write_program(out, image)
    _tell(image.notes)
    if listing and image.listing:
        with write_whole(listing) as file:
            file.write(image.listing().encode())


@cli.command("list")
def list_machines(
    machine: Annotated[str | None, Argument(metavar="[MACHINE]")] = None, as_json: AsJson = False
) -> None:
    """Show the machines with their programs, settings and keys."""
    machines = [find_machine(machine, bare=False)] if machine else list(MACHINES.values())
    print(json.dumps(reports.catalogue(machines)) if as_json else reports.catalogue_text(machines))


def _try_the_software_renderer(error: Unavailable) -> None:
    """If the graphics card's OpenGL is what is lacking, start this command again without the card."""
    from engine.render import driver

    if isinstance(error, driver.NoOpenGL) and (environment := driver.software_environment()):
        switch = driver.SOFTWARE_SWITCH
        _tell([f"the graphics driver has no OpenGL 3.3, so Mesa's slower software renderer is tried ({switch}=1)"])
        sys.stdout.flush()
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], environment)


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it too leaves nothing half written
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every console has every letter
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


if __name__ == "__main__":
    main()
