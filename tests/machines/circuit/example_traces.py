"""Makes the traces of the circuit's bundled examples. `make traces` runs it.

Each example is a picture, and a function that works the pins as a microcontroller's program would to show it.
"""

import gzip
import io
import itertools
import zipfile
from pathlib import Path

import numpy as np

EXAMPLES = Path(__file__).parents[3] / "machines" / "circuit" / "examples"
FLOAT = "z"
DIGITAL_WRITE_US = 4  # Arduino's digitalWrite or pinMode, at 16 MHz
LEAD_IN = 3  # the scans at a trace's start that are left out when it repeats


def numbered(stem, first, last):
    return [f"{stem}{number}" for number in range(first, last + 1)]


class Pins:
    """A microcontroller's outputs, as a logic analyser sees them. They are low at first, except those in `high`."""

    def __init__(self, names, write_us, samples_per_us=1, high=()):
        self.names, self.write_us, self.samples_per_us = names, write_us, samples_per_us
        self.now_us = 0
        self.levels = {name: int(name in high) for name in names}
        self.history = {0: dict(self.levels)}  # the levels from each sample at which they change

    @property
    def sample(self):
        return round(self.now_us * self.samples_per_us)

    def write(self, **levels):
        """Change some pins at once, as a write to a port does."""
        self.now_us += self.write_us
        if not levels.items() <= self.levels.items():
            self.levels |= levels
            self.history[self.sample] = dict(self.levels)

    def write_number(self, names, number):
        self.write(**{name: number >> bit & 1 for bit, name in enumerate(names)})

    def pulse(self, name):
        self.write(**{name: 1})
        self.write(**{name: 0})

    def shift_out(self, data, clock, bits):
        """Send bits as SPI does in its mode 0."""
        for bit in bits:
            self.write(**{data: int(bit), clock: 0})
            self.write(**{clock: 1})
        self.write(**{clock: 0})

    def wait(self, microseconds):
        self.now_us += microseconds

    def on_timer(self, period_us, items):
        """Yield each item at a tick of a timer, and wait out the last one's period."""
        began_us = self.now_us
        for ticks, item in enumerate(items, 1):
            yield item
            assert self.now_us <= began_us + ticks * period_us, "the work does not fit between two ticks"
            self.now_us = began_us + ticks * period_us


def looped(frames, scans_each):
    """Return the picture for each scan of an animation, so that it repeats without a jump."""
    scans = [frame for frame in frames for _ in range(scans_each)]
    return scans + scans[:LEAD_IN]


def drawn(text):
    """Turn lines of # and . into `[y, x]`."""
    return np.array([[mark == "#" for mark in line] for line in text.split()])


GLYPHS = {
    "P": drawn("####. #...# #...# ####. #.... #.... #...."),
    "H": drawn("#...# #...# #...# ##### #...# #...# #...#"),
    "O": drawn(".###. #...# #...# #...# #...# #...# .###."),
    "S": drawn(".#### #.... #.... .###. ....# ....# ####."),
    "E": drawn("##### #.... #.... ####. #.... #.... #####"),
    "N": drawn("#...# ##..# ##..# #.#.# #..## #..## #...#"),
    "1": drawn(".#. ##. .#. .#. .#. .#. ###"),
    "2": drawn(".###. #...# ....# ...#. ..#.. .#... #####"),
    "3": drawn(".###. #...# ....# ..##. ....# #...# .###."),
    "6": drawn(".###. #.... #.... ####. #...# #...# .###."),
    "9": drawn(".###. #...# #...# .#### ....# ....# .###."),
    " ": drawn("... ... ... ... ... ... ..."),
}


def lettering(text):
    return np.hstack([np.pad(GLYPHS[letter], ((0, 0), (0, 1))) for letter in text])[:, :-1]


# Four digits on the pins of an Uno, with a ghost and without.

PI = ["abcdgp", "bc", "bcfg", "abdeg"]  # 3.142, with p for the point
SEGMENT_PINS = dict(zip("abcdefgp", numbered("D", 2, 9), strict=True))
DIGIT_PINS = numbered("D", 10, 13)
ARITHMETIC_US = 300  # to work a digit out of a float


def digits(blanks_first):
    pins = Pins([*SEGMENT_PINS.values(), *DIGIT_PINS], DIGITAL_WRITE_US, high=DIGIT_PINS)
    for _ in range(12):
        for digit, segments in enumerate(PI):
            pins.write(**{DIGIT_PINS[digit - 1]: 1})
            if not blanks_first:
                pins.write(**{DIGIT_PINS[digit]: 0})
            pins.wait(ARITHMETIC_US)
            for segment, pin in SEGMENT_PINS.items():
                pins.write(**{pin: int(segment in segments)})
            if blanks_first:
                pins.write(**{DIGIT_PINS[digit]: 0})
            pins.wait(2000)
    return pins


# An 8x8 matrix on two 74HC595s.

LARGE_HEART = drawn(".##..##. ######## ######## ######## .######. ..####.. ...##... ........")
SMALL_HEART = drawn("........ ..#..#.. .######. .######. ..####.. ...##... ........ ........")


def heartbeat():
    pins = Pins(["DATA", "CLOCK", "LATCH"], write_us=1)
    for picture in looped([LARGE_HEART, LARGE_HEART, LARGE_HEART, SMALL_HEART], scans_each=32):
        for x in pins.on_timer(1000, range(8)):
            pins.shift_out("DATA", "CLOCK", reversed([*picture[:, x], *(np.arange(8) != x)]))
            pins.pulse("LATCH")
    return pins


# The MAX7219: one with eight digits, and four with a matrix each.

DECODE, INTENSITY, SCAN_LIMIT, RUNNING = 9, 10, 11, 12
HELLO = ["bcefg", "adefg", "def", "def", "abcdef", ""]
LAP = [(6, "a"), (7, "a"), (7, "b"), (7, "c"), (7, "d"), (6, "d"), (6, "e"), (6, "f")]  # digits and segments


def tell_max7219s(pins, register, values):
    """Write to the same register of each chip in a chain. The first value is for the furthest."""
    pins.write(CS=0)
    for value in values:
        pins.shift_out("DIN", "CLK", f"{register:08b}{value:08b}")
    pins.write(CS=1)


def set_up_max7219s(count):
    pins = Pins(["DIN", "CLK", "CS"], write_us=1, high=["CS"])
    for register, value in ((DECODE, 0), (INTENSITY, 15), (SCAN_LIMIT, 7), (RUNNING, 1)):
        tell_max7219s(pins, register, [value] * count)
    return pins


def hello():
    pins = set_up_max7219s(1)

    def show(place, segments):
        tell_max7219s(pins, 8 - place, [sum(1 << "gfedcba".index(segment) for segment in segments)])

    for place, segments in enumerate(HELLO):
        show(place, segments)
    for step in pins.on_timer(125_000, range(len(LAP))):
        for place in (6, 7):
            show(place, [segment for digit, segment in (LAP[step - 1], LAP[step]) if digit == place])
    return pins


BANNER = np.pad(lettering("PHOSPHENE   "), ((0, 1), (0, 0)))
TICKER_STEP_US = 90_000


def ticker():
    pins = set_up_max7219s(4)
    for step in pins.on_timer(TICKER_STEP_US, range(BANNER.shape[1])):
        for y, line in enumerate(np.roll(BANNER, -step, axis=1)):
            tell_max7219s(pins, 1 + y, np.packbits(line[:32]))
    return pins


# 56 LEDs on eight charlieplexed pins.


def rings(step):
    distance = np.hypot(*np.mgrid[-3.5:4, -3.5:4])
    return ((distance - step / 2) % 4 < 1.8) & ~np.eye(8, dtype=bool)


def charlieplex():
    names = numbered("D", 2, 9)
    pins = Pins(names, write_us=1)
    for picture in looped([rings(step) for step in range(8)], scans_each=16):
        for x in pins.on_timer(1000, range(8)):
            pins.write(**dict.fromkeys(names, FLOAT))
            pins.wait(6)
            pins.write(**{names[x]: 1}, **{names[y]: 0 for y in np.flatnonzero(picture[:, x])})
    return pins


# An 8x8x8 cube on four STP16CP05s and a 74HC138.

RIPPLE_STEPS = 24


def water(step):
    """Return `[layer, LED]`."""
    distance = np.hypot(*np.mgrid[-3.5:4, -3.5:4]).ravel()
    height = np.floor(4 + 3.4 * np.cos(0.85 * distance - 2 * np.pi * step / RIPPLE_STEPS))
    return np.arange(8)[:, None] == height


def ripple():
    address = ["LAYER0", "LAYER1", "LAYER2"]
    pins = Pins(["SDI", "CLK", "LE", "BLANK", *address], write_us=1, high=["BLANK"])
    for picture in looped([water(step) for step in range(RIPPLE_STEPS)], scans_each=10):
        for layer in pins.on_timer(1000, range(8)):
            pins.shift_out("SDI", "CLK", reversed(picture[layer]))
            pins.write(BLANK=1)
            pins.pulse("LE")
            pins.write_number(address, layer)
            pins.wait(5)  # for the last layer's transistor to let go
            pins.write(BLANK=0)
    return pins


# A 64x32 HUB75 panel, with six bit planes.

PLANES = 6
SHORTEST_PLANE_US = 4


def landscape():
    """Return `[y, x, primary]`, in steps of the shortest plane."""
    y, x = np.mgrid[:32, :64]
    horizon = 21

    def blend(places, colours):
        return np.dstack([np.interp(y, places, primary) for primary in np.transpose(colours)])

    picture = blend([0, 8, 15, horizon], [(30, 30, 120), (120, 40, 160), (235, 60, 110), (255, 140, 40)])
    for star in ((1, 5), (4, 13), (2, 22), (1, 44), (5, 52), (2, 59)):
        picture[star] = 230, 230, 255
    sun = np.hypot(x - 31.5, y - 16) < 9.7
    picture[sun] = blend([7, horizon], [(255, 250, 140), (255, 180, 30)])[sun]
    ridge = np.interp(x, [0, 7, 12, 16, 25, 39, 47, 51, 57, 63], [15, 11, 16, 14, 21, 21, 15, 17, 12, 16])
    picture[y > ridge] = 40, 0, 70
    sea = y >= horizon
    picture[sea] = blend([horizon, 31], [(40, 110, 190), (0, 40, 110)])[sea]
    glitter = sea & (y % 2 == 0) & (abs(x - 31.5 + 1.5 * np.sin(2.3 * y)) < 9 - 0.6 * (y - horizon))
    picture[glitter] = blend([horizon, 31], [(255, 210, 70), (240, 100, 70)])[glitter]
    return np.rint((picture / 255) ** 2.2 * (2**PLANES - 1)).astype(int)


def sunset():
    data, address = ["R1", "G1", "B1", "R2", "G2", "B2"], ["A", "B", "C", "D"]
    pins = Pins([*data, *address, "CLK", "LAT", "OE"], write_us=0.05, samples_per_us=20, high=["OE"])
    picture = landscape()
    for _, line, plane in itertools.product(range(LEAD_IN), range(16), range(PLANES)):
        for bits in np.hstack([picture[line], picture[line + 16]]) >> plane & 1:
            pins.write(CLK=0, **dict(zip(data, bits.tolist(), strict=True)))
            pins.write(CLK=1)
        pins.write_number(address, line)
        pins.pulse("LAT")
        pins.write(OE=0)
        pins.wait((SHORTEST_PLANE_US << plane) - pins.write_us)
        pins.write(OE=1)
    return pins


# Displays that spin. A sensor pulls INDEX low once in each turn.

TURN_US = 43_200  # which is 1,389 RPM


def spinning(pins, slices):
    """Yield each slice of a picture at its angle, for two turns."""
    pins.wait(100)
    for _ in range(2):
        for number, leds in pins.on_timer(TURN_US / len(slices), enumerate(slices)):
            pins.write(INDEX=int(number > 0))
            yield leds


def dial():
    """Return `[degree, LED]` of a watch that says nine minutes past ten."""
    degrees, radius = np.mgrid[:360, :48]
    x, y = (radius + 0.5) * np.sin(np.radians(degrees)), (radius + 0.5) * np.cos(np.radians(degrees))

    def ray(angle, first, last, width):
        sine, cosine = np.sin(np.radians(angle)), np.cos(np.radians(angle))
        along, across = x * sine + y * cosine, x * cosine - y * sine
        return (first < along) & (along < last) & (abs(across) < width / 2)

    face = (radius == 47) | (radius < 2) | (radius == 44) & (degrees % 6 == 0)
    face |= ray(304.5, 0, 22, 3.2) | ray(54, 0, 35, 2.2) | ray(210, -7, 36, 0.9)
    for hour in range(1, 13):
        face |= ray(30 * hour, 39 if hour % 3 else 43, 45, 1.7)
    for text, across, up in (("12", 0, 33), ("3", 35, 0), ("6", 0, -33), ("9", -35, 0)):
        glyph = np.pad(lettering(text), 1)
        line = np.floor((up - y) / 2 + glyph.shape[0] / 2).astype(int).clip(0, glyph.shape[0] - 1)
        place = np.floor((x - across) / 2 + glyph.shape[1] / 2).astype(int).clip(0, glyph.shape[1] - 1)
        face |= glyph[line, place]
    return face


def watch_face():
    pins = Pins(["SDI", "CLK", "LE", "INDEX"], write_us=1, high=["INDEX"])
    for next_leds in spinning(pins, np.roll(dial(), -1, axis=0)):
        pins.pulse("LE")
        pins.shift_out("SDI", "CLK", reversed(next_leds))
    return pins


def sphere():
    """Return `[slice, column, row]` of a globe's meridians and parallels."""
    slices = np.zeros((72, 16, 32), bool)
    for latitude in range(-90, 91):
        column, row = 15.6 * np.cos(np.radians(latitude)), 16.1 - 15.6 * np.sin(np.radians(latitude))
        is_parallel = latitude % 30 == 0
        slices[:: 1 if is_parallel else 6, int(column), int(row)] = True
    return slices


def globe():
    bus, clocks, address = numbered("BUS", 0, 7), numbered("STORE", 0, 3), numbered("COLUMN", 0, 3)
    pins = Pins([*bus, *clocks, *address, "BLANK", "INDEX"], write_us=0.5, samples_per_us=2, high=["BLANK", "INDEX"])
    for picture in spinning(pins, sphere()):
        for column in pins.on_timer(37, range(16)):
            for clock, byte in zip(clocks, np.packbits(picture[column], bitorder="little").tolist(), strict=True):
                pins.write_number(bus, byte)
                pins.pulse(clock)
            pins.write_number(address, column)
            pins.write(BLANK=0)
            pins.wait(29)
            pins.write(BLANK=1)
    return pins


# The formats.


def as_vcd(pins):
    codes = {name: chr(ord("a") + number) for number, name in enumerate(pins.names)}
    lines = [f"$timescale {1000 // pins.samples_per_us} ns $end", "$scope module uno $end"]
    lines += [f"$var wire 1 {code} {name} $end" for name, code in codes.items()]
    lines += ["$upscope $end", "$enddefinitions $end"]
    before = {}
    for sample, levels in pins.history.items():
        lines += [
            f"#{sample}",
            *(f"{level}{codes[name]}" for name, level in levels.items() if level != before.get(name)),
        ]
        before = levels
    return "\n".join([*lines, f"#{pins.sample}", ""]).encode()


def as_gzipped_vcd(pins):
    return gzip.compress(as_vcd(pins), mtime=0)


def as_saleae_csv(pins):
    lines = [",".join(["Time [s]", *pins.names])]
    for sample, levels in (pins.history | {pins.sample: pins.levels}).items():
        lines.append(",".join([f"{sample / pins.samples_per_us / 1e6:.9f}", *map(str, levels.values())]))
    return "\n".join([*lines, ""]).encode()


def as_sigrok_session(pins):
    units = np.packbits([list(levels.values()) for levels in pins.history.values()], axis=1, bitorder="little")
    samples = np.repeat(units, np.diff([*pins.history, pins.sample + 1]), axis=0)
    metadata = ["[device 1]", "capturefile=logic-1", f"total probes={len(pins.names)}"]
    metadata += [f"samplerate={pins.samples_per_us} MHz"]
    metadata += [f"probe{number}={name}" for number, name in enumerate(pins.names, 1)]
    metadata += [f"unitsize={units.shape[1]}", ""]
    session = io.BytesIO()
    with zipfile.ZipFile(session, "w") as archive:
        for name, data in (("version", "2"), ("metadata", "\n".join(metadata)), ("logic-1-1", samples.tobytes())):
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, compresslevel=9)
    return session.getvalue()


TRACES = {
    "ghost-digits.vcd": lambda: as_vcd(digits(blanks_first=False)),
    "cured-digits.vcd": lambda: as_vcd(digits(blanks_first=True)),
    "heartbeat.sr": lambda: as_sigrok_session(heartbeat()),
    "hello-7219.csv": lambda: as_saleae_csv(hello()),
    "ticker-7219.sr": lambda: as_sigrok_session(ticker()),
    "charlie-rings.vcd.gz": lambda: as_gzipped_vcd(charlieplex()),
    "ripple.sr": lambda: as_sigrok_session(ripple()),
    "sunset.sr": lambda: as_sigrok_session(sunset()),
    "watch-face.sr": lambda: as_sigrok_session(watch_face()),
    "globe.sr": lambda: as_sigrok_session(globe()),
}

if __name__ == "__main__":
    for file_name, make in TRACES.items():
        (EXAMPLES / file_name).write_bytes(make())
