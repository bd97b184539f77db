"""The user's own program in the window: reloading it when it is saved, pasting it, and keeping it."""

import time
from collections.abc import Callable

from machines.core.machine import Machine
from machines.errors import InputError
from machines.files import any_changed, unused_name
from machines.frontend import keyed_programs
from machines.frontend.launch import Launch

WATCH_S = 0.1


class UserProgram:
    """One machine's. `trouble` is why its files were last refused, while the old program runs on."""

    def __init__(self, launch: Launch, machine: Machine, notify: Callable[[str], None]) -> None:
        self._launch, self._machine, self._notify = launch, machine, notify
        self._notebook = keyed_programs.KeyedProgramKeeper(machine)
        self._watched_at = time.monotonic()
        self._pasting = False
        self.trouble = ""

    def watch(self) -> bool:
        """Restart if a file has been saved. True if it did."""
        if time.monotonic() - self._watched_at < WATCH_S:
            return False
        self._watched_at = time.monotonic()
        return any_changed(self._machine.sources) and self.restart("Reloaded")

    def restart(self, done: str) -> bool:
        kept = self.keep()
        try:
            self._launch.restart(self._machine)
        except InputError as error:
            self.trouble = str(error)
            return False
        self._machine.let_go()
        self._notebook, self.trouble = keyed_programs.KeyedProgramKeeper(self._machine), ""
        self._notify("\n".join(filter(None, [done, *self._machine.notes, kept])))
        return True

    def note_key(self, key: str) -> None:
        """Before the user's key goes down. It ends a paste."""
        if self._pasting and self._machine.keys_to_come:
            self._machine.let_go()
        self._pasting = False
        self._notebook.note_keying()
        if key == "GO" and (kept := self.keep()):
            self._notify(kept)

    def paste(self, text: str) -> None:
        keys = keyed_programs.keystrokes(self._machine, text)
        keyed_programs.type_in(self._machine, keys)
        self._notebook.note_keying()
        self._pasting = True
        self._notify(f"Typing {len(keys)} keys. Any key of the machine stops it")

    def save_memory(self, suffix: str) -> None:
        self._notify(keyed_programs.save_memory(self._machine, unused_name(f"phosphene-{self._machine.name}", suffix)))

    def keep(self) -> str | None:
        """Save what was keyed in, if anything. Returns words for the user."""
        try:
            return self._notebook.keep()
        except InputError as error:
            return f"What you keyed in is not saved: {error}"
