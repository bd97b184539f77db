import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from machines.core.display import Display, Side
from machines.core.light import DIRECT, GHOST, DriveLog, drive

CYCLES = 120
CHANGES = st.dictionaries(st.integers(0, CYCLES - 1), st.tuples(st.integers(0, 7), st.integers(0, 3)), max_size=30)


def exposed(changes, ends, column_storage=0, row_storage=0):
    """Cycles on as [slice, DIRECT or GHOST, column, row], with each slice exposed on its own."""
    display = Display(DriveLog.zeroed(), Side.numbered("column", 3), Side.numbered("row", 2))
    display.glow.columns.storage_cycles, display.glow.rows.storage_cycles = column_storage, row_storage
    for cycle, lines in sorted(changes.items()):
        drive(display.tiles[0].log, cycle, *lines, 0)
    return np.concatenate([display.expose(np.array([end], float), 1) for end in ends])


@given(CHANGES, st.integers(0, 9), st.integers(0, 9), st.sets(st.integers(1, CYCLES - 1), max_size=5))
def test_on_time_is_what_a_cycle_by_cycle_count_gives(changes, column_storage, row_storage, cuts):
    driven = np.zeros((CYCLES, 2), int)
    for cycle, lines in sorted(changes.items()):
        driven[cycle:] = lines
    on = np.zeros((CYCLES, 3, 2))
    for cycle in range(CYCLES):
        columns = np.bitwise_or.reduce(driven[max(cycle - column_storage, 0) : cycle + 1, 0])
        rows = np.bitwise_or.reduce(driven[max(cycle - row_storage, 0) : cycle + 1, 1])
        on[cycle] = np.outer(columns >> np.arange(3) & 1, rows >> np.arange(2) & 1)
    light = exposed(changes, [*sorted(cuts), CYCLES], column_storage, row_storage)
    assert (light.sum(axis=1) == np.add.reduceat(on, [0, *sorted(cuts)])).all()
    assert column_storage or row_storage or not light[:, GHOST].any()


def test_a_tail_prolongs_direct_light_and_makes_a_ghost_of_the_next_pattern():
    (light,) = exposed({0: (0b001, 0b01), 10: (0b010, 0b10), 20: (0, 0)}, [40], column_storage=3, row_storage=1)
    assert light[DIRECT].tolist() == [[11, 0], [0, 11], [0, 0]]
    assert light[GHOST].tolist() == [[0, 3], [1, 0], [0, 0]]


def test_slices_can_end_between_cycles():
    light = exposed({1: (1, 1), 3: (0, 0)}, [1.25, 2.5, 5], column_storage=0.5, row_storage=0.75)
    assert light[:, DIRECT, 0, 0] == pytest.approx([0.25, 1.25, 1.0])
