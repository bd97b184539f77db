import errno
import io
import random

import numpy as np
import pytest

from machines.circuit.changes import NEW_INSTANT, TIME_SHIFT
from machines.circuit.traces import recording as module
from machines.errors import InputError
from tests.machines.circuit.traces.samples import HEADER, recorded, session

SAMPLES = 50_000
METADATA = "capturefile=logic-1\nsamplerate=2 GHz\nunitsize=1\nprobe1=a\nprobe2=b\nprobe3=c"


def busy():
    """Three nets that all change twice in each nanosecond."""
    return recorded(session(METADATA, {"logic-1": b"\0\7" * (SAMPLES // 2)}), "a", "b", "c")


@pytest.mark.parametrize("in_memory", [0, 70_000, 1 << 20])
def test_any_span_is_given_in_whole_instants_from_memory_or_disk(monkeypatch, in_memory):
    monkeypatch.setattr(module, "CHANGES_IN_MEMORY", in_memory)
    recording, rng = busy(), random.Random(1)
    sample, net = np.divmod(np.arange(3 * SAMPLES), 3)
    expected = sample // 2 << TIME_SHIFT | (net == 0) * NEW_INSTANT | net << 2 | sample % 2
    seams = [int(block[0]) >> TIME_SHIFT for block in recording.between(0, 1 << 60)]
    assert len(seams) > 3 and recording.count == len(expected)
    for _ in range(200):
        first, end = (rng.choice((rng.choice(seams), rng.randrange(26_000))) + rng.randint(-1, 1) for _ in "ab")
        blocks = list(recording.between(first, end))
        assert all(block[0] & NEW_INSTANT and block.flags.carray and block.dtype == np.int64 for block in blocks)
        assert np.array_equal(np.concatenate([expected[:0], *blocks]), expected[6 * max(first, 0) : 6 * max(end, 0)])


def test_the_most_nets_can_all_change_at_once():
    body = "".join(f"#{time} b{str(time % 2) * 4096} % " for time in range(20))
    assert recorded(HEADER.replace("4 % bus [3:0]", "4096 % bus") + body, "bus").count == 20 * 4096


def test_the_busiest_millisecond_counts_instants():
    times = [0, 999_999, 1_000_000, 1_000_001, 1_999_999, 2_000_000]
    body = "".join(f"#{time} {step % 2}! b{step % 2} % " for step, time in enumerate(times))
    assert recorded(HEADER + body, "a", "bus").most_in_a_millisecond == 3


def test_the_digest_follows_the_changes_and_the_length():
    bodies = ["#0 1! #5 0! #9", "#0 1! 1! b1 % #5 0! #9", "#0 1! #6 0! #9", "#0 1! #5 0! #10"]
    first, same, *others = (recorded(HEADER + body, "a").digest for body in bodies)
    assert first == same and first not in others


def test_a_full_disk_is_told(monkeypatch):
    class Full(io.BytesIO):
        def write(self, data):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(module, "CHANGES_IN_MEMORY", 0)
    monkeypatch.setattr(module.tempfile, "TemporaryFile", lambda **_: Full())
    with pytest.raises(InputError, match=r"^trace: cannot keep its changes .*: No space left on device"):
        busy()


def test_a_small_file_cannot_fill_any_disk(monkeypatch):
    monkeypatch.setattr(module, "MOST_CHANGES", 100_000)
    with pytest.raises(InputError, match="change more than 100,000 times"):
        busy()
