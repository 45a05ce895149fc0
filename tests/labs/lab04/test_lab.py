"""What the text of lab 04 says of its panels, and how they bear a student's answers."""

import numpy as np
import pytest

from labkit.course._syllabus import syllabus
from labkit.haptics import Weights, drive_into_corner
from labkit.labs.lab04 import figures as neurons


def exercise(number, name):
    return syllabus(number).exercises[name]


@pytest.mark.parametrize(
    ("own", "mutual", "outcome"), [(3, -4, "Out"), (3, 0, "Still"), (0, -4, "Still")]
)
def test_the_usual_weights_get_out_only_together(own, mutual, outcome):
    panel = neurons.weights(exercise("04", "mrc").reference)
    panel.set(own=own, mutual=mutual)
    assert panel.caption.startswith(outcome)


def test_a_network_without_its_tanh_still_drives():
    def unsqueezed(outputs, inputs, own, mutual, sensor):
        return sensor * np.flip(inputs) + own * np.array(outputs) + mutual * np.flip(outputs)

    assert neurons.weights(unsqueezed).caption.endswith(" s.")


def test_a_sharp_corner_drives_the_inputs_apart_and_not_both_up():
    run = drive_into_corner(Weights().step, (-0.8, 0, np.radians(8)), opening=np.radians(40))
    assert not run.escaped
    assert np.ptp(run.inputs, axis=1).max() > 1.8
    assert run.inputs.min(axis=1).max() < 0.5
