"""The real window on a virtual screen, and a hand to work it."""

import os
import re
import subprocess
import sys
import time

import numpy as np
from PIL import ImageGrab

PATIENCE_S = int(os.environ.get("PHOSPHENE_PATIENCE", "150"))  # only a failing test waits this long


class Desktop:
    def __init__(self, display, folder):
        self.display, self.folder, self.app = display, folder, None
        self.environment = os.environ | {"DISPLAY": display, "SDL_VIDEODRIVER": "x11", "SDL_AUDIODRIVER": "none"}

    def start(self, arguments, title):
        command = [sys.executable, "-m", "main", *arguments.split()]
        self.app = subprocess.Popen(command, cwd=self.folder, env=self.environment, stderr=subprocess.PIPE, text=True)
        self.until(lambda: title in self.title)
        self.do(f"windowfocus --sync {self.window}")

    def do(self, command):
        done = subprocess.run(["xdotool", *command.split()], env=self.environment, capture_output=True, text=True)
        return done.stdout.strip()

    @property
    def window(self):
        return self.do("search --onlyvisible --class phosphene")

    @property
    def title(self):
        """Within a listing that begins with the root window's number.

        xwininfo fails if a window goes while it is listing them, as those that SDL opens to try the driver do.
        """
        for _ in range(5):
            done = subprocess.run(["xwininfo", "-root", "-tree"], env=self.environment, capture_output=True, text=True)
            if not done.returncode:
                return done.stdout
        raise AssertionError(done.stderr)

    @property
    def pixels(self):
        return np.asarray(ImageGrab.grab(xdisplay=self.display))

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not (result := condition()):
            assert self.app.poll() is None, self.app.stderr.read()
            assert time.monotonic() < deadline, self.title
            time.sleep(0.05)
        return result

    def leave(self):
        self.do("key Escape")
        said = self.app.communicate(timeout=PATIENCE_S)[1]
        assert (re.sub("phosphene: (Saved|.* names no start,) .*\n", "", said), self.app.returncode) == ("", 0)
