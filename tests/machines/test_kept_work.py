"""An output file that cannot be replaced, as on Windows while another program has it open."""

import errno
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from engine.app.preferences import Preferences
from engine.render import disk_cache
from machines.errors import InputError
from machines.files import write_whole


def refuse(*_):
    raise PermissionError(errno.EACCES, "Access is denied")


@pytest.fixture(autouse=True)
def open_elsewhere(monkeypatch):
    monkeypatch.setattr(Path, "replace", refuse)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_finished_work_is_kept_under_a_free_name_that_the_error_gives(tmp_path):
    (tmp_path / "a.mp4").write_bytes(b"old")
    (tmp_path / "a-001.mp4").write_bytes(b"other")
    with pytest.raises(InputError) as caught, write_whole(tmp_path / "a.mp4") as file:
        file.write(b"new")
    assert f"Access is denied. It is saved as {tmp_path / 'a-002.mp4'} instead" in str(caught.value)
    assert contents(tmp_path) == {"a.mp4": b"old", "a-001.mp4": b"other", "a-002.mp4": b"new"}


def test_work_that_cannot_even_be_renamed_stays_where_it_is(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "rename", refuse)
    with pytest.raises(InputError) as caught, write_whole(tmp_path / "a.mp4") as file:
        file.write(b"new")
    [(name, data)] = contents(tmp_path).items()
    assert (name in str(caught.value), data) == (True, b"new")


def test_unfinished_work_is_not_kept(tmp_path):
    with pytest.raises(InputError, match=r"denied$"), write_whole(tmp_path / "a.mp4"):
        refuse()
    assert contents(tmp_path) == {}


def test_the_cache_and_the_preferences_leave_no_copies(tmp_path, data_folder, monkeypatch):
    monkeypatch.setenv("PHOSPHENE_CACHE", str(tmp_path))
    disk_cache.put(SimpleNamespace(driver="", caches_artwork=True), "key", np.zeros(1))
    preferences = Preferences()
    preferences.dials_shown = False
    preferences.save()
    assert "not saved" in preferences.notes[0]
    assert (contents(tmp_path), contents(data_folder)) == ({}, {})
