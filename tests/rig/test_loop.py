"""The control loop on a clock that the test turns. Its thread runs only when the test says so."""

import threading
from types import SimpleNamespace

import pytest

from labkit.rig import ControlLoop, Profile, Rig, _loop, virtual_bus
from labkit.servo import Bus
from tests.rig.support import assert_released, powered


class Bench:
    """A loop on real or simulated levers. It stands for `time`, the thread and the controller."""

    def __init__(self, monkeypatch, real):
        self.now, self.threads, self.joined, self.shown, self.resets = 100.0, [], [], [], 0
        self.in_controller = lambda: None
        monkeypatch.setattr(_loop, "time", self)
        monkeypatch.setattr(
            _loop, "threading", SimpleNamespace(Lock=threading.Lock, Thread=self._thread)
        )
        self.wire = virtual_bus("levers")
        self.rig = Rig(Bus(self.wire), Profile(), None if real else self.wire)
        self.loop = ControlLoop(self.rig, self, self._observe)

    def perf_counter(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds

    def reset(self):
        self.resets += 1

    def __call__(self, reading, duty=0.1):
        self.in_controller()
        return duty, 0.1

    def arm(self):
        self.loop.arm(self.now)
        assert self.loop.armed and self.loop._tick() != self.rig.simulated
        assert powered(self.wire) == [True, True]
        return self

    def _observe(self, reading, shown):
        self.shown.append(shown)
        if not self.rig.simulated:
            self.now += 0.04  # Real servos take real time.

    def _thread(self, target, name, daemon):
        assert daemon  # or the kernel could not exit
        return SimpleNamespace(start=lambda: self.threads.append(target), join=self.joined.append)


@pytest.fixture
def real(monkeypatch):
    with (bench := Bench(monkeypatch, real=True)).rig:
        yield bench


@pytest.fixture
def simulated(monkeypatch):
    return Bench(monkeypatch, real=False)


def test_an_echo_starts_one_thread_which_only_watches_until_the_echoes_cease(real):
    assert (real.loop.problem, real.loop.keeping_up) == ("", False)
    for _ in range(2):
        real.loop.echo(real.now)
    assert real.loop.keeping_up
    [run] = real.threads
    run()
    assert real.now == pytest.approx(103, abs=0.05) and real.rig.cause is None
    assert real.shown == [True] * round((real.now - 100) / 0.04)
    real.loop.echo(real.now)
    assert len(real.threads) == 2
    assert_released(real.wire)


def test_arming_resets_the_controller_once_and_passes_it_the_settings(real):
    real.loop.settings = {"duty": -0.1}
    real.arm().loop.arm(real.now)
    assert (real.resets, len(real.threads)) == (1, 1)
    assert [servo["goal_pwm"] for servo in real.wire.servos] == [-88, 88]


def test_real_motors_get_no_duty_once_the_newest_token_is_too_old(real):
    calls = []
    real.arm().in_controller = lambda: calls.append(real.now - 100)
    real.threads[0]()
    assert 0.31 < calls[-1] <= 0.35 and "could not reach Python" in real.rig.cause
    assert_released(real.wire)


def test_a_fresh_echo_does_not_make_up_for_a_gap_that_the_thread_slept_through(real):
    real.arm().now += 0.4
    real.loop.echo(real.now)
    assert "could not reach Python" in real.rig.cause
    assert_released(real.wire)


@pytest.mark.parametrize(("age", "arms"), [(0, True), (1, True), (1.01, False), (-0.01, False)])
def test_only_a_fresh_click_arms_real_servos(real, age, arms):
    real.loop.arm(real.now - age)
    assert real.rig.armed == arms and real.rig.cause == (None if arms else _loop.LATE_CLICK)


def test_a_slow_link_is_named_in_place_of_the_first_guess(real):
    real.arm()
    for trips in 1, 2, 3:
        real.now += 0.4
        real.loop.echo(real.now - 0.3, held=0.05)
        assert ("takes 250 ms, and must stay under 150 ms" in real.rig.cause) == (trips == 3)
    real.loop.arm(real.now - 2)
    assert "too slow" in real.rig.cause
    real.loop.arm(real.now)
    real.loop.echo(real.now - 0.2)
    assert real.rig.cause is None
    real.now += 0.4
    real.loop._tick()
    assert "too slow" in real.rig.cause


def test_a_link_is_slow_from_150_ms(real):
    for round_trip in 0.149, 0.151:
        for _ in range(3):
            real.now += 1
            real.loop.echo(real.now - round_trip)
        real.loop.arm(0)
        assert ("too slow" in real.rig.cause) == (round_trip > 0.15)


def test_a_controller_that_hangs_is_stopped_and_cannot_be_armed_again(simulated):
    loop, rig, seen = simulated.arm().loop, simulated.rig, []

    def hang():
        for seconds in 1, 0.01:
            simulated.now += seconds
            loop.echo(simulated.now)
            seen.append(rig.cause)
        loop.arm(simulated.now)
        seen.append(rig.cause)

    simulated.in_controller = hang
    loop._tick()
    assert seen[0] is None and "endless loop" in seen[1] and "Restart the kernel" in seen[2]
    assert_released(simulated.wire)
    simulated.in_controller = lambda: None
    simulated.arm()  # It has returned after all.


def test_whatever_a_controller_raises_or_returns_stops_the_rig(real, monkeypatch):
    real.arm().in_controller = lambda: 1 / 0
    real.loop._tick()
    assert real.loop.problem == real.rig.cause and "ZeroDivisionError" in real.rig.cause
    assert_released(real.wire)
    monkeypatch.setattr(Bench, "__call__", lambda *_: 0.1)
    real.loop.arm(real.now)
    real.loop._tick()
    assert "must return two duties" in real.rig.cause


def test_a_failure_to_arm_or_to_read_is_shown_and_the_loop_keeps_its_pace(real):
    real.wire.unplugged = True
    real.loop.arm(real.now)
    assert "No reply" in real.rig.cause and not real.threads
    assert real.loop._tick() is False and "No reply" in real.loop.problem
    real.wire.unplugged = False
    assert real.loop._tick() and real.loop.problem == ""


def test_a_controller_that_cannot_be_reset_is_not_armed(real):
    real.reset = lambda: 1 / 0
    real.loop.arm(real.now)
    assert "ZeroDivisionError" in real.rig.cause and not real.rig.armed


def test_a_thread_that_dies_takes_the_power_with_it(real, monkeypatch):
    monkeypatch.setattr(real.arm().rig, "read", lambda: float("a bug"))
    with pytest.raises(ValueError, match="a bug"):
        real.threads[0]()
    assert_released(real.wire)


def test_a_simulation_keeps_pace_then_pauses_and_then_stops(simulated):
    simulated.arm().shown.clear()
    simulated.threads[0]()
    assert len(simulated.shown) in (25, 26) and simulated.now == pytest.approx(103, abs=0.05)
    assert_released(simulated.wire)


@pytest.mark.parametrize(("cost", "cycles"), [(0, 10), (0.005, 6)])
def test_fast_forward_shows_one_cycle_and_leaves_time_over(simulated, cost, cycles):
    simulated.loop.speed = 10
    simulated.loop.echo(simulated.now)
    simulated.loop._tick()
    assert simulated.shown == [True]  # Only a run is hurried.
    simulated.arm().shown.clear()
    simulated.in_controller = lambda: simulated.sleep(cost)
    simulated.loop._tick()
    assert simulated.shown == [False] * (cycles - 1) + [True]


def test_a_rig_that_a_cell_has_armed_is_left_to_it(simulated):
    simulated.rig.arm()
    simulated.loop.echo(simulated.now)
    simulated.threads[0]()
    assert simulated.shown == [] and simulated.rig.armed and not simulated.loop.armed
    simulated.now += 9
    simulated.loop.echo(simulated.now)
    assert simulated.rig.armed


def test_a_newer_loop_stops_the_rig_and_the_older_one_for_good(real):
    old = real.arm().loop
    new = ControlLoop(real.rig, real, lambda *_: None)
    assert "taken over" in real.rig.cause and real.joined == [1]
    real.shown.clear()
    real.threads[0]()
    old.arm(real.now)
    assert not real.rig.armed and real.shown == []
    new.arm(real.now)
    old.retire()
    assert new.armed


def test_a_loop_without_a_controller_or_on_a_closed_rig_does_nothing(real):
    loop = ControlLoop(real.rig, None, lambda *_: None)
    loop.arm(real.now)
    assert not real.rig.armed
    real.rig.close()
    loop.echo(real.now)
    assert real.threads == []
