"""How a child process is kept apart from the user's console on Windows."""

import sys

# Flags of CreateProcess. `subprocess` has their names only on Windows.
BELOW_NORMAL_PRIORITY_CLASS = 0x0000_4000
CREATE_NEW_PROCESS_GROUP = 0x0000_0200
CREATE_NO_WINDOW = 0x0800_0000


def creation_flags(low_priority: bool = False) -> int:
    """Return `Popen`'s `creationflags` for a child that Ctrl-C must not reach. They are 0 except on Windows.

    A process group of its own is not enough, since a program can turn Ctrl-C on again and Ctrl-Break always
    arrives. So the child also gets a hidden console in place of ours.
    """
    flags = CREATE_NEW_PROCESS_GROUP | CREATE_NO_WINDOW
    if low_priority:
        flags |= BELOW_NORMAL_PRIORITY_CLASS
    return flags if sys.platform == "win32" else 0
