"""Builds programs for the AVR with Debian's gcc-avr and arduino-core-avr, as the Arduino IDE does."""

import functools
import subprocess
import tempfile
from pathlib import Path

from tests.support import need, unavailable

PLATFORM = Path("/usr/share/arduino/hardware/arduino/avr")
CORE = PLATFORM / "cores/arduino"
BOARDS = {  # the chip, the folder of the pins' table, and what else the IDE defines
    "uno": ("atmega328p", "standard", "-DARDUINO_AVR_UNO"),
    "nano": ("atmega328p", "eightanaloginputs", "-DARDUINO_AVR_NANO"),
    "diecimila": ("atmega168", "standard", "-DARDUINO_AVR_DUEMILANOVE"),
    "mega": ("atmega2560", "mega", "-DARDUINO_AVR_MEGA2560"),
    "leonardo": ("atmega32u4", "leonardo", "-DARDUINO_AVR_LEONARDO -DUSB_VID=0x2341 -DUSB_PID=0x8036"),
}
OPTIMISING = "-w -Os -gdwarf-2 -flto"  # a plain -g means DWARF to the IDE's compiler, but stabs to Debian's
COMMON = f"{OPTIMISING} -ffunction-sections -fdata-sections -DF_CPU=16000000L -DARDUINO=10819 -DARDUINO_ARCH_AVR"
LANGUAGES = {
    ".c": "-std=gnu11",
    # The core needs DECIMAL_DIG, which Debian's compiler defines only for C.
    ".cpp": "-std=gnu++11 -fpermissive -fno-exceptions -fno-threadsafe-statics -DDECIMAL_DIG=__DECIMAL_DIG__",
    ".S": "-x assembler-with-cpp",
}


def build_c(source_text, folder, mcu="atmega328p", flags=()):
    """The ELF file of a program in C. With the flags `-x assembler-with-cpp` or `-x c++`, it is in that language."""
    need("avr-gcc")
    source = Path(folder).resolve() / "program.c"
    source.parent.mkdir(parents=True, exist_ok=True)
    source.write_text(source_text)
    elf = source.with_suffix(".elf")
    _run("avr-gcc", f"-mmcu={mcu}", "-Os", "-gdwarf-2", "-DF_CPU=16000000UL", *flags, source, "-o", elf)
    return elf


def build_sketch(ino_text_or_path, folder, libraries=(), board="uno"):
    """The ELF file of a sketch, in folder/build. Unlike the IDE, this wants each function declared before its use.

    A library is a folder, or the name of one that comes with the core, such as "SPI".
    """
    core = _core(board)
    build = Path(folder).resolve() / "build"
    build.mkdir(parents=True, exist_ok=True)
    if isinstance(ino_text_or_path, Path):
        ino = ino_text_or_path.resolve()
    else:
        ino = build.parent / "sketch.ino"
        ino.write_text(ino_text_or_path)
    source = build / f"{ino.name}.cpp"
    source.write_bytes(f'#include <Arduino.h>\n#line 1 "{ino}"\n'.encode() + ino.read_bytes())
    folders = [_library_sources(library) for library in libraries]
    sources = [source, *(path for library in folders for path in _sources(library) + _sources(library / "utility"))]
    objects = _compile(sources, build, board, [ino.parent, *folders])
    elf = build / f"{ino.name}.elf"
    linking = ["-fuse-linker-plugin", "-Wl,--gc-sections", "-o", elf, *objects, Path(core.name) / "core.a", "-lm"]
    _run("avr-gcc", f"-mmcu={BOARDS[board][0]}", *OPTIMISING.split(), *linking)
    return elf


def hex_of(elf):
    """The Intel HEX file of the flash, beside the ELF file."""
    need("avr-objcopy")
    path = elf.with_suffix(".hex")
    _run("avr-objcopy", "-O", "ihex", "-R", ".eeprom", elf, path)
    return path


def need_core():
    if not CORE.is_dir():
        unavailable("arduino-core-avr is not installed")


@functools.cache
def _core(board):
    """A folder with core.a in it, which lasts until the tests end."""
    need("avr-gcc", "avr-gcc-ar")
    need_core()
    folder = tempfile.TemporaryDirectory(prefix="arduino-core-")
    _run("avr-gcc-ar", "rcs", Path(folder.name) / "core.a", *_compile(_sources(CORE), Path(folder.name), board, []))
    return folder


def _library_sources(library):
    folder = (PLATFORM / "libraries" / library if isinstance(library, str) else library).resolve()
    return folder / "src" if (folder / "src").is_dir() else folder


def _sources(folder):
    return sorted(path for path in folder.glob("*") if path.suffix in LANGUAGES)


def _compile(sources, build, board, include_folders):
    mcu, variant, defines = BOARDS[board]
    includes = [f"-I{folder}" for folder in (CORE, PLATFORM / "variants" / variant, *include_folders)]
    objects = [build / f"{number}-{source.name}.o" for number, source in enumerate(sources)]
    for source, output in zip(sources, objects, strict=True):
        flags = f"-mmcu={mcu} {COMMON} {defines} {LANGUAGES[source.suffix]}".split()
        _run("avr-gcc", "-c", *flags, *includes, source, "-o", output)
    return objects


def _run(*command):
    result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert result.returncode == 0, result.stderr
