import pytest

from machines.circuit.traces.names import MOST_LISTED, Names, Variable
from machines.errors import InputError
from tests.machines.circuit.traces.samples import opened

DECLARATIONS = """
$scope module top $end
    $var wire 1 ! clock $end  $var wire 1 " en $end  $var wire 8 # seg [7:0] $end  $var wire 1 $ seg1 $end
    $scope module uno $end
        $var wire 1 ! clock $end  $var wire 1 % en $end  $var wire 1 & D2 $end  $var wire 1 ' d2 $end
        $var wire 1 ( Row Select $end  $var wire 1 ) row [1] $end  $var wire 1 * row[0] $end
        $var wire 2 + row [3:2] $end  $var wire 3 , up[2:4] $end  $var wire 2 - memory[5] [1:0] $end
        $var wire 8 . PORTB $end  $var wire 1 / \\a+b $end  $var wire 1 0 P1.3 $end
    $upscope $end
$upscope $end
$enddefinitions $end
"""


@pytest.fixture(scope="module")
def trace():
    return opened(DECLARATIONS)


def test_each_wire_and_bus_is_listed_by_its_shortest_name(trace):
    assert ", ".join(trace.names) == (
        "clock, top.en, seg[7..0], seg1, uno.en, D2, d2, Row Select, row[3..0], up[4..2], memory[5][1..0], "
        "PORTB[7..0], a+b, P1.3"
    )


@pytest.mark.parametrize(
    "names",
    [
        ("top.uno.D2", "uno.D2", "D2"),
        ("top.clock", "uno.clock", "clock", "CLOCK"),
        ("seg[3]", "seg3", "seg.3", "seg(3)", "top.SEG_3"),
        ("Row Select", "row_select", "RowSelect"),
        ("PORTB[5]", "portb5"),
        ("memory[5][1]", "memory[5].1"),
    ],
)
def test_the_ways_to_write_one_name(trace, names):
    assert len(trace.find(names[0])) == 1
    assert [trace.find(name) for name in names] == [trace.find(names[0])] * len(names)


@pytest.mark.parametrize(("one", "other"), [("D2", "d2"), ("seg1", "seg[1]"), ("top.en", "uno.en")])
def test_the_strictest_reading_wins(trace, one, other):
    assert [] != trace.find(one) != trace.find(other) != []


@pytest.mark.parametrize(("bus", "indexes"), [("seg", range(8)), ("row", range(4)), ("up", range(2, 5))])
def test_a_bus_is_its_bits_by_rising_index(trace, bus, indexes):
    assert [[signal] for signal in trace.find(bus)] == [trace.find(f"{bus}[{index}]") for index in indexes]


@pytest.mark.parametrize("name", ["", "seg[8]", "up0", "no.D2", "top.D2", "lock", "top", "clock[0]", "%"])
def test_what_is_not_there_is_not_found(trace, name):
    assert trace.find(name) == []


def test_an_ambiguous_name_is_told_its_meanings(trace):
    with pytest.raises(InputError, match=r"^en could be top\.en or top\.uno\.en in the trace"):
        trace.find("en")


def test_very_many_names_give_short_answers():
    names = Names(Variable(f"top.m{number}.clock", number) for number in range(3000))
    assert names.shortest() == [f"m{number}.clock" for number in range(MOST_LISTED)]
    assert len(names.find("m2999.clock")) == 1
    with pytest.raises(InputError, match=r"^.{100,200} or others in the trace"):
        names.find("clock")


def test_a_huge_bus_gives_only_single_bits():
    names = Names([Variable("memory", 1, 999_999, 0)])
    assert (names.shortest(), len(names.find("memory[999999]"))) == (["memory[999999..0]"], 1)
    with pytest.raises(InputError, match="more than 4096 bits"):
        names.find("memory")
