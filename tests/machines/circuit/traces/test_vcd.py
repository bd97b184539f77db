import subprocess

import pytest

from machines.circuit.changes import FLOATING
from machines.errors import InputError
from tests.machines.circuit.traces.samples import HEADER, instants_of, opened, read, recorded
from tests.support import need

VERILOG = """
`timescale 1us / 100ps
module counter(input clock, output reg [3:0] count = 0);
    always @(posedge clock) count <= count + 1;
endmodule
module bench;
    reg clock = 0;
    real volts = 0.5;
    wire [3:0] count;
    wire [0:1] rising = count[1:0];
    wire \\odd+name = count[1] ? 1'bz : 1'b1;
    counter inner(clock, count);
    always #1.25 begin clock = !clock; volts = volts + 1; end
    initial begin $dumpfile("dump.vcd"); $dumpvars; #7 $dumpoff; #2 $dumpon; #0.5 $finish; end
endmodule
"""


def test_a_dump_by_icarus_verilog(tmp_path):
    need("iverilog", "vvp")
    (tmp_path / "bench.v").write_text(VERILOG)
    for command in (["iverilog", "bench.v"], ["vvp", "a.out"]):
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    data = (tmp_path / "dump.vcd").read_bytes()
    assert {"rising[1..0]", "odd+name", "clock"} <= {*opened(data).names} and not opened(data).find("volts")
    recording = recorded(data, "inner.count[0]", "rising[0]", "odd+name")
    assert instants_of(recording) == [
        (0, {0: 0, 1: 0, 2: 1}),
        (1250, {0: 1}),
        (3750, {0: 0, 1: 1, 2: FLOATING}),
        (6250, {0: 1}),
        (7000, {0: FLOATING, 1: FLOATING}),
        (9000, {0: 0, 1: 0, 2: 1}),
    ]
    assert recording.length_ns == 9500 and "$dumpoff" in recording.notes[0]


@pytest.mark.parametrize(
    ("value", "levels"),
    [("b1", "1000"), ("b10", "0100"), ("bx1", "1222"), ("bZ0", "0222"), ("b0x", "2000"), ("b0b11", "1100")],
)
def test_a_short_vector_is_extended_to_the_left(value, levels):
    known = {net: int(level) for net, level in enumerate(levels) if int(level) != FLOATING}
    assert read(f"{HEADER}#0 {value} % #5", "bus") == [(0, known)]


def test_instants_within_a_nanosecond_stay_apart_and_a_pulse_of_no_length_goes():
    data = HEADER.replace("1 ns", "1 ps") + "#0 0! #1100 1! #1900 0! #3000 1! 0! #4000 1! #4000 0! #5000"
    assert read(data, "a") == [(0, {0: 0}), (1, {0: 1}), (1, {0: 0})]


@pytest.mark.parametrize(
    ("body", "first_ns"),
    [
        ("#500 1! b0 %", 0),
        ("#500 $dumpvars 1! bx % $end", 0),
        ("#500 1!", 500),
        ("#0 #500 1! b0 %", 500),
        ("$dumpvars x! bx % $end #500 1! b0 %", 500),
    ],
)
def test_a_trace_begins_at_its_first_time_only_if_all_is_known_there(body, first_ns):
    recording = recorded(f"{HEADER}{body} #600 0! #700", "a")
    assert instants_of(recording) == [(first_ns, {0: 1}), (first_ns + 100, {0: 0})]
    assert recording.length_ns == first_ns + 200
    assert recording.notes == ([] if first_ns else ["trace: it begins at 5e-07 s, and times are counted from there"])


def test_what_a_header_leaves_out_is_guessed_and_said():
    recording = recorded("META samplerate: 5\n$var wire 1 ! a $end\n#0 1!\n#7\n", "a")
    assert (instants_of(recording), recording.length_ns) == ([(0, {0: 1})], 7)
    assert recording.notes == ["trace: it has no $timescale, so its times are taken as nanoseconds"]


@pytest.mark.parametrize("end", ["#", "#1", "1", "b10", "b10 ", "r1.", "$comment so", "$dump"])
def test_a_file_that_is_cut_short_is_read_as_far_as_it_goes(end):
    recording = recorded(f"{HEADER}#0\n1!\n#100\n{end}", "a")
    assert (instants_of(recording), recording.length_ns) == ([(0, {0: 1})], 100)
    assert len(recording.notes) == 1 and "as far as" in recording.notes[0]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "#5\n#4\n", "6: the time goes back, from #5 to '#4'"),
        (HEADER + "#5\n#5.5\n", "6: '#5.5' is no time"),
        (HEADER + "#0\n#999999999999999\n", "6: .* too late: a trace can last 39 hours at most"),
        (HEADER + f"#{'9' * 50}\n", "5: .* too late"),
        (HEADER + "#5\n1?\n", r"6: no \$var in the header has the code '\?'"),
        (HEADER + "#5\n\nb102 %\n", "7: 'b102' is no vector"),
        (HEADER + "#5\n2!\n", "6: expected a time such as #100 or a value such as 1!, not '2!'"),
        (HEADER + "#5\nb" + "0" * (2 << 20), "6: this word is longer than 1 MB"),
        (HEADER + "#0\n1!\n", " this trace lasts no time"),
        (HEADER.replace("1 ns", "1 furlong"), "1: '1 furlong' is no timescale"),
        (HEADER.replace("1 ns", "0 ns"), "1: '0 ns' is no timescale"),
        (HEADER.replace("a $end", "a"), r"2: this \$var is not complete, or has no \$end"),
        (HEADER.replace("! a", "!"), r"2: a \$var needs a type, a width, a code and a name"),
        (HEADER.replace("wire 4", "wire four"), "3: 'four' is no width"),
        (HEADER.replace("wire", "real"), r"4: .* has no \$var for a wire or a bus"),
        (HEADER.replace("$enddefinitions $end\n", ""), "3: the file ends within its header"),
        (HEADER.replace("$var", "$scope module m $end " * 2000 + "$var"), "2: the scopes are nested too deeply"),
    ],
    ids=range(17),
)
def test_a_mistake_is_told_with_its_line(text, message, line_end):
    with pytest.raises(InputError, match=f"^trace:{message}"):
        recorded(text.replace("\n", line_end), "a")
