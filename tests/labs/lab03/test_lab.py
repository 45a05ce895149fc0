"""What the text of lab 03 says of its panels, and how they bear a student's answers."""

import numpy as np
import pytest

from labkit.haptics import (
    Teleoperation,
)
from labkit.labs.lab03 import figures as teleoperation
from labkit.labs.lab03._step_response import step_response_of
from labkit.rig import simulate
from tests.rig.support import Viewer


@pytest.mark.parametrize(("threshold", "says"), [(-0.014, "positive"), (25, "in amperes")])
def test_the_live_levers_explain_a_threshold_that_cannot_work(threshold, says):
    with simulate("levers") as rig:
        panel = teleoperation.live(rig, Teleoperation(), threshold)
        try:
            Viewer(panel).watch_until(lambda: says in panel.caption)
            assert "Contact is not shown" in panel.caption
        finally:
            panel.close()


def test_the_step_responses_that_the_lab_describes():
    def response(kp, kd=0):
        return step_response_of(Teleoperation(kp, kd))

    assert response(0.3).gap_deg[-1] == pytest.approx(13.5, abs=0.1)
    assert response(1).overshoot_deg == pytest.approx(9, abs=0.1)
    assert np.ptp(response(3).gap_deg[-10:]) > 40
    assert np.ptp(response(2, 3).gap_deg[-10:]) > 10
