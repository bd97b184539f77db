"""A virtual screen of our own."""

import contextlib
import os
import subprocess
import time


@contextlib.contextmanager
def virtual_screen(size="1280x720"):
    """Yields its DISPLAY."""
    reading, writing = os.pipe()
    command = ["Xvfb", "-displayfd", str(writing), "-screen", "0", f"{size}x24", "-nolisten", "tcp", "-noreset"]
    server = subprocess.Popen(command, pass_fds=[writing], stderr=subprocess.DEVNULL)
    os.close(writing)
    try:
        with os.fdopen(reading) as pipe:
            yield f":{int(pipe.readline())}"
    finally:
        server.terminate()
        server.wait()


@contextlib.contextmanager
def window_manager(display):
    """Without one, a window cannot fill the screen."""
    environment = os.environ | {"DISPLAY": display}
    manager = subprocess.Popen(["openbox"], env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        while "window id" not in subprocess.check_output(["xprop", "-root"], env=environment, text=True):
            assert manager.poll() is None
            time.sleep(0.05)
        yield
    finally:
        manager.terminate()
        manager.wait()
