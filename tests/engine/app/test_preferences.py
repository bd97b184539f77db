import json

import pytest

from engine.app.preferences import Preferences
from machines.frontend.launch import Launch

VERSION_1 = '{"version": 1, "dials_shown": false, "machines": {"theta": {"rpm": 600.0}, "cube": {"colour": "red"}}}'


def turn(preferences, machine, **values):
    settings = Launch(machine, settings=values).build().settings
    for name in values:
        preferences.note(machine, settings, name)
    preferences.save()


def test_a_file_of_version_1_is_read_and_gives_way_to_the_command_line(data_folder):
    (data_folder / "preferences.json").write_text(VERSION_1)
    preferences = Preferences()
    assert (preferences.dials_shown, preferences.of("cube"), preferences.notes) == (False, {"colour": "red"}, [])
    launches = (Launch("theta", settings=given, preferred=preferences.of("theta")) for given in ({}, {"rpm": 5}))
    assert [launch.build().settings["rpm"] for launch in launches] == [600, 5]


def test_two_windows_keep_each_others_changes_but_not_a_seed_or_slow_motion():
    one, other = Preferences(), Preferences()
    turn(one, "tec1", brightness=2, volume=0.1, seed=7, speed=0.01)
    turn(other, "tec1", volume=0.5, clock_hz=2e6)
    assert Preferences().of("tec1") == {"brightness": 2, "clock_hz": 2e6}


@pytest.mark.parametrize(
    "text", ["", "[]", VERSION_1[:50], VERSION_1.replace("600.0", "-1"), VERSION_1.replace('"red"', "[]")]
)
def test_a_damaged_file_is_set_aside(data_folder, text):
    for number in (1, 2):
        (data_folder / "preferences.json").write_text(text)
        preferences = Preferences()
        assert "set aside" in preferences.notes[0]
        turn(preferences, "kim", brightness=3)
        assert (data_folder / f"preferences-damaged-00{number}.json").read_text() == text
    assert json.loads((data_folder / "preferences.json").read_text())["machines"] == {"kim": {"brightness": 3}}


def test_a_newer_file_is_left_alone(data_folder):
    (data_folder / "preferences.json").write_text('{"version": 2}')
    turn(Preferences(), "kim", brightness=3)
    assert [path.read_text() for path in data_folder.iterdir()] == ['{"version": 2}']
