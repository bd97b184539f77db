"""The benchmark runs the same ROM as MAME, or says that it does not."""

import zipfile

import pytest

from tests.benchmarks import cores

ROM = bytes.fromhex("3E5A76")  # LD A,5A and HALT


@pytest.fixture
def measured(tmp_path, monkeypatch):
    """The machines that the benchmark builds. None of them is timed, and MAME is taken to run at half their speed."""
    machines = []

    def build_without_timing(launch, seconds):
        machines.append(launch.build())
        return lambda: 100

    monkeypatch.setenv("PHOSPHENE_ROMS", str(tmp_path))
    monkeypatch.setattr(cores, "times_real_time", build_without_timing)
    monkeypatch.setattr(cores, "mame_peer", lambda driver: lambda: 50)
    return machines


def tec1_row():
    return cores.monitor_row("TEC-1", "tec1", "tec1", {"mon1.rom": 0})


@pytest.mark.parametrize("member", [None, "mon1.rom", "tec1/MON1.ROM"])
def test_a_rom_is_read_from_a_folder_or_a_zip(tmp_path, measured, member):
    if member:
        with zipfile.ZipFile(tmp_path / "tec1.zip", "w") as archive:
            archive.writestr(member, ROM)
    else:
        (tmp_path / "tec1").mkdir()
        (tmp_path / "tec1/mon1.rom").write_bytes(ROM)
    assert tec1_row() == "| TEC-1 monitor, against MAME | 100x | 50.0x | 2.0 | 5 |"
    assert measured[0].processor.memory[:3].tobytes() == ROM


def test_without_the_rom_the_row_names_our_monitor_and_gives_no_ratio(tmp_path, measured):
    with zipfile.ZipFile(tmp_path / "tec1.zip", "w") as archive:
        archive.writestr("another.rom", ROM)
    work, _, peer, ratio, _ = (cell.strip() for cell in tec1_row().strip("|").split("|"))
    assert work == "TEC-1 with our own monitor, as mon1.rom could not be read"
    assert (peer.startswith("not compared"), ratio) == (True, "")
