"""What lab 03 offers to real levers is safe behind a slow adapter."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

from labkit import InputError, data
from labkit.haptics import Teleoperation
from labkit.labs.lab03 import figures, retired
from labkit.labs.lab03._detector import detect
from labkit.labs.lab03._gains import gain_sliders
from labkit.labs.lab03._tie import LINES, TIE
from labkit.rig import RigStopped, connect, simulate, virtual_bus
from labkit.servo import PseudoTerminal
from tests.rig.support import needs_terminal

KP, KD = gain_sliders(SimpleNamespace(simulated=False))
RIGS = {
    "usual": {},
    "slippery": {"friction": 0.5},
    "loose": {"backlash": np.radians(1.5)},
    "high supply": {"supply": 5.9},
}


def swing_left_deg(kp, kd, line=LINES["same angle"], start_deg=(70, 110), seconds=3, **options):
    """The guard against oscillation is on, and would raise."""
    rig = simulate("levers", start=np.radians(start_deg), may_oscillate=False, **options)
    run = data.record_run(rig, figures.Tie(TIE.reference, line), seconds, kp=kp, kd=kd)
    return np.degrees(np.ptp(run["angle"][-15:], axis=0)).max()


def test_the_sliders_start_low_and_end_early():
    assert (KP.value, KP.high, KD.low, KD.value, KD.high) == (0.5, 0.7, 0.25, 0.5, 0.75)


@pytest.mark.parametrize("rig", RIGS)
@pytest.mark.parametrize("delay", [0.016, 0.056])
def test_a_step_dies_down_wherever_the_sliders_stand(delay, rig):
    for kp, kd in itertools.product([KP.low, KP.value, KP.high], [KD.low, KD.value, KD.high]):
        assert swing_left_deg(kp, kd, delay=delay, **RIGS[rig]) < 2, (kp, kd)


@pytest.mark.parametrize("line", LINES.values())
def test_other_lines_are_as_stable(line):
    assert swing_left_deg(KP.high, KD.high, line, (60, 90), delay=0.056) < 2


def test_slippery_and_loose_levers_ring_for_longer_and_a_wild_start_is_stopped():
    worst = {"delay": 0.056, **RIGS["slippery"], **RIGS["loose"]}
    assert swing_left_deg(KP.high, KD.high, seconds=8, **worst) < 2
    with pytest.raises(RigStopped, match="oscillates"):
        swing_left_deg(KP.high, KD.high, start_deg=(5, 175), seconds=8, **worst)


def test_little_more_would_not_be_safe():
    rig = simulate("levers", start=np.radians([70, 110]), delay=0.056, may_oscillate=True)
    run = data.record_run(rig, Teleoperation(KP.high + 0.2, KD.value), 3)
    assert np.degrees(np.ptp(run["angle"][-15:, 0])) > 40


@needs_terminal
def test_levers_on_a_port_get_those_sliders_and_a_right_tie_and_stay_unpowered(monkeypatch):
    offered = []

    def in_per_cent(*cycle):
        duties, errors = TIE.reference(*cycle)
        return 100 * duties, errors

    with PseudoTerminal(virtual_bus("levers")) as terminal, connect(terminal.path) as rig:
        with pytest.raises(InputError, match="does not pass its check"):
            figures.levers(rig, in_per_cent, detect)
        panel = figures.levers(rig, lambda *cycle: TIE.reference(*cycle), detect)
        assert not any(servo["torque_enable"] for servo in terminal.bus.servos)
        panel.close()
        for module in figures, retired:
            monkeypatch.setattr(
                module, "LivePanel", lambda *_, kp, kd, **__: offered.append((kp, kd))
            )
        figures.levers(rig, TIE.reference, detect)
        retired.live(rig, Teleoperation(), 0.025)
    assert offered == [(KP, KD)] * 2
