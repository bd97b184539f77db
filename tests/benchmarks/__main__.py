"""`make bench` and `make soak`. Give any of the names in TABLES to run only those."""

import contextlib
import os
import shutil
import sys
import tempfile

from tests.benchmarks import cores, frames, sketches, soak, starts, traces
from tests.xvfb import virtual_screen, window_manager

TABLES = {
    "cores": cores.table,
    "traces": traces.table,
    "sketches": sketches.table,
    "start": starts.start_table,
    "first": starts.first_start_table,
    "scenes": frames.scene_table,
    "tour": frames.tour_table,
    "own": frames.own_work_table,
    "soak": soak.table,
}

with contextlib.ExitStack() as stack:
    os.environ.update(PHOSPHENE_DATA=stack.enter_context(tempfile.TemporaryDirectory()), SDL_AUDIODRIVER="dummy")
    if shutil.which("Xvfb") and shutil.which("openbox"):  # without a window manager, no window fills the screen
        display = stack.enter_context(virtual_screen("1920x1080"))
        stack.enter_context(window_manager(display))
        os.environ.update(DISPLAY=display, SDL_VIDEODRIVER="x11", LIBGL_ALWAYS_SOFTWARE="1")
    else:
        print("Xvfb or openbox is missing, so this screen is used. Its refresh rate may limit the figures.")
    for name in sys.argv[1:] or [name for name in TABLES if name != "soak"]:
        print()
        for line in TABLES[name]():
            print(line, flush=True)
