"""What the user chose in the window, kept from one start to the next. docs/instruments.md has the format."""

import json
import time
from pathlib import Path
from typing import Any

from machines.core.settings import Settings, Value
from machines.errors import InputError
from machines.files import make_folder, read_bytes, settings_folder, unused_name, write_whole
from machines.registry import MACHINES

VERSION = 1
SAVING_S = 1.0  # the least time between two saves, while a dial is being turned


class _Newer(Exception):
    """The file was written by a later version of Phosphene."""


def _defaults() -> dict[str, Any]:
    return {"version": VERSION, "dials_shown": True, "machines": {}}


def _checked(data: bytes) -> dict[str, Any]:
    """Read the file's content, and raise if it is damaged. Entries that this version does not know are kept."""
    content = json.loads(data)
    if type(content["version"]) is int and content["version"] > VERSION:
        raise _Newer
    if content["version"] != VERSION or not isinstance(content["dials_shown"], bool):
        raise ValueError
    for name, values in content["machines"].items():
        declared = {setting.name: setting for setting in MACHINES[name].declared_settings} if name in MACHINES else {}
        for setting in declared.keys() & values.keys():
            declared[setting].parse(values[setting])
    return content


class Preferences:
    """Each change is laid over what the file holds by then, so that two windows do not undo each other's."""

    def __init__(self, path: Path | None = None, on_disk: bool = True) -> None:
        """Preferences that are not `on_disk` begin at the defaults, and are never saved."""
        self._path = path or settings_folder() / "preferences.json"
        self._changes: dict[tuple[str, str], Value | None] = {}
        self._dials_shown: bool | None = None
        self.notes: list[str] = []  # for the user, who clears them
        self._writable = on_disk
        self._saved_at = time.monotonic()
        self._content = self._read() if on_disk else _defaults()

    def _read(self) -> dict[str, Any]:
        try:
            if self._path.exists():
                return _checked(read_bytes(self._path))
        except _Newer:
            self._writable = False
            self.notes.append(f"{self._path} is from a newer Phosphene. It is neither used nor changed")
        except (InputError, OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
            self._set_aside()
        return _defaults()

    def _set_aside(self) -> None:
        try:
            aside = self._path.rename(unused_name("preferences-damaged", ".json", self._path.parent))
            self.notes.append(f"{self._path} is damaged, and has been set aside as {aside.name}")
        except OSError as error:
            self._writable = False
            self.notes.append(f"{self._path} is damaged, and cannot be set aside: {error.strerror}")

    @property
    def dials_shown(self) -> bool:
        return self._content["dials_shown"]

    @dials_shown.setter
    def dials_shown(self, shown: bool) -> None:
        self._content["dials_shown"] = self._dials_shown = shown

    def of(self, machine: str) -> dict[str, Value]:
        """Return the remembered dials of a machine."""
        self._apply()
        known = {setting.name for setting in MACHINES[machine].declared_settings if setting.remembered}
        return {name: value for name, value in self._content["machines"].get(machine, {}).items() if name in known}

    def note(self, machine: str, settings: Settings, name: str) -> None:
        """Remember the present value of one dial."""
        if settings.declared[name].remembered:
            self._changes[machine, name] = settings.chosen.get(name)

    def _apply(self) -> None:
        if self._dials_shown is not None:
            self._content["dials_shown"] = self._dials_shown
        for (machine, name), value in self._changes.items():
            values = self._content["machines"].setdefault(machine, {})
            if value is None:  # it is back at its default
                values.pop(name, None)
            else:
                values[name] = value

    def save_now_and_then(self) -> None:
        if time.monotonic() - self._saved_at > SAVING_S:
            self._saved_at = time.monotonic()
            self.save()

    def save(self) -> None:
        if self._writable and (self._changes or self._dials_shown is not None):
            self._content = self._read()
            self._apply()
            try:
                if self._writable:
                    with write_whole(make_folder(self._path.parent) / self._path.name, worth_keeping=False) as file:
                        file.write(json.dumps(self._content, indent=2).encode() + b"\n")
            except InputError as error:
                self.notes.append(f"Your preferences are not saved: {error}")
            self._changes = {}
            self._dials_shown = None
