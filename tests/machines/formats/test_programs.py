import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from machines.asm.image import Image, Place
from machines.asm.z80 import Z80
from machines.errors import InputError
from machines.files import write_whole
from machines.formats.programs import WRITERS, parse_program, write_program
from tests.support import need

TEXT_FORMATS = [suffix for suffix in WRITERS if suffix != ".bin"]
RUNS = st.dictionaries(st.integers(0, 0x3FF).map(lambda n: 64 * n), st.binary(min_size=1, max_size=64), min_size=1)
SAMPLE = {0x800: bytes(range(40)), 0x900: b"\xdb\xbc"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("programs")


def image_of(runs):
    image = Image("test")
    for address, data in runs.items():
        image.put(address, data, Place("test"))
    return image


def read(path, content=None):
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return parse_program(path, path.read_bytes(), Z80, 0x800)


@pytest.mark.parametrize("suffix", TEXT_FORMATS)
@given(runs=RUNS)
def test_what_is_written_is_read_back_under_any_name(folder, suffix, runs):
    write_program(folder / f"a{suffix}", image_of(runs))
    assert read((folder / f"a{suffix}").replace(folder / "nameless")).data == image_of(runs).data


@pytest.mark.parametrize(("suffix", "theirs"), [(".hex", "ihex"), (".s19", "srec")])
def test_records_go_to_binutils_and_back(tmp_path, suffix, theirs):
    need("m68hc11-objcopy")
    image = image_of(SAMPLE)
    image.entry = 0x812
    write_program(tmp_path / f"ours{suffix}", image)
    other = "srec" if theirs == "ihex" else "ihex"
    subprocess.run(["m68hc11-objcopy", "-I", theirs, "-O", other, f"ours{suffix}", "theirs"], cwd=tmp_path, check=True)
    assert (read(tmp_path / "theirs").data, read(tmp_path / "theirs").entry) == (image.data, 0x812)


@pytest.mark.parametrize("suffix", TEXT_FORMATS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r", "\r\n", " \n\n"])
def test_any_editors_text_gives_the_same_bytes(tmp_path, suffix, encoding, line_end):
    text = WRITERS[suffix](image_of(SAMPLE)).lower().replace("\n", line_end) + "\x1a"
    assert read(tmp_path / "program", text.encode(encoding)).data == image_of(SAMPLE).data


@pytest.mark.parametrize("suffix", TEXT_FORMATS)
@given(position=st.integers(0, 200), length=st.integers(0, 3), insert=st.binary(max_size=3))
def test_damage_is_refused_with_the_files_name_or_leaves_valid_bytes(folder, suffix, position, length, insert):
    text = WRITERS[suffix](image_of(SAMPLE)).encode()
    try:
        data = read(folder / "damaged", text[:position] + insert + text[position + length :]).data
    except InputError as error:
        assert str(error).startswith(str(folder / "damaged"))
    else:
        assert suffix == ".txt" or data.items() <= image_of(SAMPLE).data.items()  # only a dump has no checksum


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (":0108000000F7\n:0108010000F7\n:00000001FF", "line 2: the checksum is wrong"),
        (":0108000000F7", "line 1: the end record"),
        ("S104080000F3\nS1040801", "line 2: 'S1040801' is not a whole"),
        ("0800: 3E 01\n0802: D3 O4\n0804: 76", "line 2: 'O4' is not a byte"),
        ("0800: 3E 01\n0801: 76", "line 2: address 0801 is already filled"),
        (";0102000A000D\n;0102010A000F\n;0000020002", "line 2: the checksum is 000F, but the record adds up to 000E"),
        (";0102000A000D\n;0000020002", "line 2: the tape should have 2 records, but has 1"),
        (";0102000A000D", "line 1: the last record"),
        (";0202000A000D\n;0000010001", "line 1: ';0202000A000D' is not a whole"),
        ("; nothing", "there is no program in it"),
        (" nop\n" * 20 + "\x1b[0m", "line 21: this is not text; load a raw binary as program@0800"),
    ],
)
def test_faults_are_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path / "program", content)


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path):
    (tmp_path / "kept").write_text("old")
    with pytest.raises(InputError, match="kept: cannot write it: full"), write_whole(tmp_path / "kept") as file:
        file.write(b"new")
        raise OSError(28, "full")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("kept", "old")]
