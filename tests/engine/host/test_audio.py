import numpy as np
import pytest

from engine.host.audio import Audio
from engine.show.pacing import Ticker
from machines.core.sound import SAMPLE_HZ
from tests.support import running


class Card:
    """A sound card that plays when it is told that time has passed."""

    def __init__(self):
        self.samples, self.loudest = 0.0, 0.0

    def waiting(self):
        return max(int(self.samples), 0)

    def queue(self, samples):
        self.samples = max(self.samples, 0) + len(samples)
        self.loudest = max(self.loudest, np.abs(samples).max(initial=0))


@pytest.mark.parametrize("card_speed", [0.998, 1, 1.002])
def test_uneven_frames_and_a_drifting_card_give_no_gap_and_no_growing_delay(tmp_path, card_speed):
    machine = running(tmp_path, "tec1", "loop: xor 80h\n out (1),a\n djnz $\n jr loop")
    card, ticker, queues = Card(), Ticker(), []
    audio = Audio(card)
    for frame_s in np.random.default_rng(1).uniform(0.01, 0.04, 4000):
        outputs = []
        machine.run(ticker.ticks(frame_s), outputs.append)
        card.samples -= frame_s * SAMPLE_HZ * card_speed
        queues.append(card.samples / SAMPLE_HZ)
        audio.play(outputs, 1)
    assert 0 < min(queues[1:]) <= max(queues) < 0.11
    assert 0.2 < card.loudest < 1


def test_after_one_gap_the_same_slow_frame_makes_no_other(tmp_path):
    machine, card, gaps = running(tmp_path, "tec1", " halt"), Card(), 0
    audio = Audio(card)
    for ticks in ([20] * 50 + [110]) * 20:
        card.samples -= ticks * SAMPLE_HZ / 1000
        gaps += card.samples < 0
        machine.run(ticks, lambda output: audio.play([output], 1))
    assert gaps == 2  # the start, and the first slow frame


def test_a_stalled_card_builds_up_no_backlog(tmp_path):
    machine, card = running(tmp_path, "tec1", " halt"), Card()
    audio = Audio(card)
    for _ in range(200):
        machine.run(20, lambda output: audio.play([output], 1))
    assert card.samples < 0.4 * SAMPLE_HZ
