"""The proof that shafts stop, against servos that fail it in each way."""

import math
import re

import pytest

from labkit.bringup._stopping import try_stopping
from labkit.rig import Rig, simulate
from tests.rig.support import assert_released


@pytest.fixture
def rig():
    return simulate("levers")


@pytest.mark.parametrize(
    ("by_watchdog", "subject", "event"),
    [(False, "Stop", "Stop"), (True, "Watchdog", "the last packet")],
)
def test_sound_servos_pass(rig, by_watchdog, subject, event):
    shafts = "shaft 3 went from 9[2-5] to 0°/s; shaft 4 went from 9[2-5] to 0°/s"  # at 6 % duty
    finding = try_stopping(rig, by_watchdog=by_watchdog)
    assert finding[:2] == ("ok", subject)
    assert re.fullmatch(f"0.5 s after {event}: {shafts}", finding.detail)
    assert_released(rig.virtual_bus)


def test_a_shaft_that_turns_on_is_named_and_soon_switched_off(rig):
    rig.virtual_bus[4].faulty_watchdog = True
    finding = try_stopping(rig, by_watchdog=True)
    assert finding.status == "FAIL" and "Wizard" in finding.remedy
    assert re.search("to 0°/s; shaft 4 went from 9. to 9.°/s, and is still powered", finding.detail)
    assert math.degrees(rig.body.angles[1]) - 90 == pytest.approx(66, abs=2)
    assert_released(rig.virtual_bus)


@pytest.mark.parametrize(("share", "status"), [(0.2, "ok"), (0.3, "FAIL")])
def test_the_encoder_outweighs_a_duty_that_reads_zero(rig, share, status):
    wire, advance = rig.virtual_bus, rig.virtual_bus.advance_to

    def creep(time):
        if wire[3]["bus_watchdog"] < 0:
            wire[3].zero -= share * math.radians(93) * (time - wire.time)
        advance(time)

    wire.advance_to = creep
    assert try_stopping(rig, by_watchdog=True).status == status


def test_a_stop_that_only_brakes_fails(rig, monkeypatch):
    monkeypatch.setattr(Rig, "_release", lambda self: None)
    finding = try_stopping(rig, by_watchdog=False)
    assert finding.status == "FAIL" and "to 0°/s, and is still powered" in finding.detail


@pytest.mark.parametrize(("friction", "status"), [(0.00975, "ok"), (0.00985, "FAIL")])
def test_a_shaft_that_hardly_turns_proves_nothing(rig, friction, status):
    rig.virtual_bus[3].shaft.friction = friction
    finding = try_stopping(rig, by_watchdog=True)
    assert (finding.status, "tight joint" in finding.remedy) == (status, status == "FAIL"), finding
