"""Random waveforms, plain writers of them in each format's dialects, and a plain account of what they hold."""

import datetime
import gzip
import io
import zipfile
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from machines.circuit.changes import FLOATING, HIGH, LOW, NET_MASK, NET_SHIFT, NEW_INSTANT, TIME_SHIFT
from machines.circuit.traces.reading import open_trace

LEVELS = {"0": LOW, "L": LOW, "1": HIGH, "H": HIGH} | dict.fromkeys("xzXZUW-", FLOATING)
HEADER = "$timescale 1 ns $end\n$var wire 1 ! a $end\n$var wire 4 % bus [3:0] $end\n$enddefinitions $end\n"


class Sample(NamedTuple):
    data: bytes
    names: list
    instants: list  # each is its time in nanoseconds, and the new level of each net that changes
    length_ns: int


def opened(data):
    return open_trace(Path("trace"), io.BytesIO(data.encode() if isinstance(data, str) else data))


def recorded(data, *names):
    trace = opened(data)
    return trace.record([signal for name in names for signal in trace.find(name)])


def instants_of(recording):
    instants = []
    for block in recording.between(0, recording.length_ns + 1):
        assert block[0] & NEW_INSTANT
        for change in block.tolist():
            if change & NEW_INSTANT:
                instants.append((change >> TIME_SHIFT, {}))
            assert change >> TIME_SHIFT == instants[-1][0]
            instants[-1][1][change >> NET_SHIFT & NET_MASK] = change & 3
    assert recording.count == sum(len(levels) for _, levels in instants)
    return instants


def read(data, *names):
    return instants_of(recorded(data, *names))


def _sample(rng, data, names, rows, tick_ns, end):
    """`rows` has ticks, each with a character for every name. Some of the names are asked for, in any order."""
    chosen = rng.sample(range(len(names)), rng.randint(1, len(names)))
    levels, instants = [FLOATING] * len(chosen), []
    for tick, row in rows:
        now = [LEVELS[row[column]] for column in chosen]
        if now != levels:
            instants.append((int(tick * tick_ns), {net: new for net, new in enumerate(now) if new != levels[net]}))
        levels = now
    return Sample(data, [names[column] for column in chosen], instants, int(end * tick_ns))


def _rows(rng, width, alphabet, longest_step):
    tick, row, rows = 0, rng.choices(alphabet, k=width), []
    for _ in range(rng.randint(2, 25)):
        rows.append((tick, "".join(row)))
        tick += rng.choice((1, rng.randint(1, longest_step)))
        for _ in range(rng.choice((0, 1, 1, 2, width))):
            row[rng.randrange(width)] = rng.choice(alphabet)
    return rows, tick


def _encoded(rng, text):
    data = text.replace("\n", rng.choice(("\n", "\r\n", "\r"))).encode(rng.choice(("utf-8", "utf-8-sig", "utf-16")))
    return gzip.compress(data, mtime=0) if rng.random() < 0.2 else data


def _shortened(bits):
    while len(bits) > 1 and (bits[:2] in ("00", "01", "xx", "zz")):
        bits = bits[1:]
    return bits


def random_vcd(rng):
    scale, tick_ns = rng.choice(
        [
            ("1ns", 1),
            ("10 us", 10_000),
            ("\n100\nps\n", Fraction(1, 10)),
            ("1 fs", Fraction(1, 10**6)),
            ("62.5ns", 62.5),
        ]
    )
    words = ["$date today $end", "$comment $var #5 $end", f"$timescale {scale} $end", "$scope module top $end"]
    words += ["$var real 64 real level $end", "$var string 1 text state $end"]
    names, variables, codes = [], [], ["!", "#", "$", "b", "0", "#1", "r1", "$end", "a_rather_long_code", '"~"']
    for number, code in enumerate(rng.sample(codes, rng.randint(1, 6))):
        width, low = rng.choice((1, 1, 2, 8, 70)), rng.choice((0, 0, 3, -2))
        indexes = list(range(low, low + width))[:: rng.choice((1, -1))]
        bounds = f"{rng.choice(('', ' '))}[{indexes[0]}:{indexes[-1]}]" if width > 1 else ""
        words += [f"$scope begin s{number} $end", f"$var reg {width} {code} v{number}_{bounds} $end", "$upscope $end"]
        variables.append((code, slice(len(names), len(names) + width)))
        names += [f"v{number}_[{index}]" for index in indexes] if width > 1 else [f"s{number}.v{number}_"]
    words += ["$upscope $end", "$enddefinitions $end"]
    rows, end = _rows(rng, len(names), rng.choice(("01", "0001xz", "01XZUWLH-")), 10**7)
    end += 10**6
    before = None
    for tick, row in rows:
        values = []
        for code, part in variables:
            if not before or row[part] != before[part] or rng.random() < 0.1:
                for bits in ("1" * len(row[part]), row[part])[rng.random() < 0.9 :]:
                    is_scalar = len(bits) == 1 and rng.random() < 0.8
                    values.append(bits + code if is_scalar else f"{rng.choice('bB')}{_shortened(bits)} {code}")
        keyword = rng.choice(("", "", "$dumpvars", "$dumpall"))
        words += [f"#{tick}", keyword, *values, keyword and "$end"]
        words.append(rng.choice(("", "", "", "r-1.5e3 real", "sidle text", "$comment 1! #0 $end", f"#{tick}")))
        before = row
    text = rng.choice(("\n", " ", " \n\t")).join([*words, f"#{end}"]) + rng.choice(("", "\n"))
    return _sample(rng, _encoded(rng, text), names, rows, tick_ns, end)


def session(metadata, chunks, version="2"):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in {"version": version, "metadata": f"[global]\n[device 1]\n{metadata}", **chunks}.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def random_session(rng):
    unit = rng.choice((1, 1, 2, 3, 4, 8, 9))
    rate, hertz = rng.choice([("24 MHz", 24e6), ("1.5 kHz", 1500), ("200", 200), ("1 GHz", 1e9), ("7 Hz", 7)])
    rows, end = _rows(rng, 8 * unit, "01", 400)
    ends = [tick for tick, _ in rows[1:]] + [end]
    runs = zip(rows, ends, strict=True)
    data = b"".join(int(row[::-1], 2).to_bytes(unit, "little") * (until - tick) for (tick, row), until in runs)
    bits = sorted(rng.sample(range(8 * unit), rng.randint(1, 8)))
    lines = ["capturefile=logic-1", f"samplerate={rate}", f"unitsize={unit}", "analog99=A0"]
    metadata = "\n".join(lines + [f"probe{bit + 1}=pin {bit}" for bit in bits])
    if rng.random() < 0.3:
        file = session(metadata.replace("=", " = "), {"logic-1": data}, "1")
    else:
        cuts = [0, *sorted(rng.choices(range(len(data)), k=rng.choice((0, 12)))), len(data)]
        chunks = [(f"logic-1-{number}", data[cuts[number - 1] : cuts[number]]) for number in range(1, len(cuts))]
        file = session(metadata, dict(sorted([*chunks, ("analog-1-99-1", b"\1\2\3\4")])))
    rows = [(tick, [row[bit] for bit in bits]) for tick, row in rows]
    return _sample(rng, file, [f"pin {bit}" for bit in bits], rows, Fraction(10**9, int(hertz)), end)


def _written_time(rng, style, time_ns):
    if style == "date":
        zone = datetime.timezone(datetime.timedelta(minutes=rng.choice((0, 60, -210))))
        new_year_or_leap_day = 1704067200 if time_ns < 10**12 else 1709251200 - 10**4
        date = datetime.datetime.fromtimestamp(new_year_or_leap_day + time_ns // 10**9, zone).isoformat()
        return f"{date[:19]}.{time_ns % 10**9:09}{date[19:].replace('+00:00', rng.choice(('Z', '+00:00', '+0000')))}"
    if style == "exponent":
        return f"{time_ns / 1e9:.12e}"
    return f"{'-' * (time_ns < 0)}{abs(time_ns) // 10**9}.{abs(time_ns) % 10**9:09}{rng.choice(('', '000000'))}"


def random_table(rng):
    names = [f"Channel {number}" for number in range(rng.randint(1, 16))]
    rows, _ = _rows(rng, len(names), rng.choice(("01", "01X")), 10**9)
    style = rng.choice(("plain", "exponent", "date"))
    start_ns = rng.choice((0, -1_500_000_001, 10**13 - 10**9 if style == "date" else 7))
    separator, mark, quote = rng.choice(
        [(",", ".", ""), (", ", ".", ""), (";", ",", ""), ("\t", ",", ""), (",", ",", '"'), (",", ",", "")]
    )
    lines = [[rng.choice(("Time [s]", "Time[s]")), *names]]
    lines += [[_written_time(rng, style, start_ns + tick).replace(".", mark), *row] for tick, row in rows]
    text = "\n".join(separator.join(quote + field + quote for field in line) for line in lines)
    return _sample(rng, _encoded(rng, text + rng.choice(("", "\n", "\n\n"))), names, rows, 1, rows[-1][0])


WRITERS = {"vcd": random_vcd, "sr": random_session, "csv": random_table}
