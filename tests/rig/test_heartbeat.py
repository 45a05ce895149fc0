"""The heartbeat on a clock that the test turns, so that no result depends on the machine."""

import pytest

from labkit.rig._heartbeat import PAUSE_AFTER, Heartbeat


class Link:
    """A browser that echoes ten times a second. Each token has been held for 30 ms."""

    def __init__(self, strict):
        self.now = 100.0
        self.heartbeat = Heartbeat(strict, lambda: self.now)
        self.heartbeat.restart()

    def run(self, seconds, round_trip):
        """Return whether the heartbeat was ever lost, or silent for long enough to pause."""
        lost = paused = False
        for _ in range(round(10 * seconds)):
            self.now += 0.1
            lost |= self.heartbeat.lost
            paused |= self.heartbeat.silence >= PAUSE_AFTER
            self.heartbeat.hear(self.now - round_trip - 0.03, held=0.03)
        return lost, paused


@pytest.mark.parametrize("round_trip", [0, 0.15, 0.5, 5])
def test_a_simulation_runs_over_any_link_until_it_falls_silent(round_trip):
    link = Link(strict=False)
    assert link.run(10, round_trip) == (False, False)
    assert link.heartbeat.slow_round_trip is None
    link.now += 2.9
    assert not link.heartbeat.lost
    link.now += 0.2
    assert link.heartbeat.lost


@pytest.mark.parametrize(
    ("round_trip", "slow"), [(0, False), (0.14, False), (0.25, True), (2, True)]
)
def test_real_servos_need_a_quick_link_and_a_slow_one_is_measured(round_trip, slow):
    link = Link(strict=True)
    link.run(1, 0.01)
    assert link.run(10, round_trip)[0] == slow
    assert link.heartbeat.slow_round_trip == (pytest.approx(round_trip) if slow else None)
    link.run(3, 0.01)
    assert not link.heartbeat.lost and link.heartbeat.slow_round_trip is None


def test_the_echoes_behind_a_busy_cell_are_no_slow_link():
    link = Link(strict=True)
    for _ in range(3):
        link.run(1, 0.01)
        queued = [link.now + 0.04 * k for k in range(12)]
        link.now += 5
        for token in queued:
            link.heartbeat.hear(token)
            assert link.heartbeat.lost and link.heartbeat.slow_round_trip is None
            assert not link.heartbeat.accepts_click(token)


def test_a_token_from_the_future_keeps_no_real_servo_running():
    link = Link(strict=True)
    assert link.run(1, round_trip=-5)[0]
    assert not link.heartbeat.accepts_click(link.now + 5)


def test_a_token_counts_as_not_held_unless_the_browser_says_so():
    link = Link(strict=True)
    for _ in range(3):
        link.now += 1
        link.heartbeat.hear(link.now - 0.25)
    assert link.heartbeat.slow_round_trip == 0.25
