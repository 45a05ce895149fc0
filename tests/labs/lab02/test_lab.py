"""What the text of lab 02 says of its panels, and how they bear a student's answers."""

import pytest

from labkit.course._syllabus import syllabus
from labkit.labs.lab02 import arm, five_bar
from labkit.mechanisms import TwoLinkArm


def test_a_design_with_the_shortest_base_is_not_told_to_shorten_it():
    verdict = syllabus("02").exercises["design"].verdict((0.074, 0.076, 0.040, 0.090))
    assert "too nearly in line" in verdict.message


def test_arm_and_c_space_are_linked_both_ways():
    panel = arm.arm_and_obstacle(lambda a, b, l1, l2: TwoLinkArm(l1, l2).forward((a, b)))
    panel.set(point=(0, 90))
    assert panel.values["tip"] == pytest.approx((100, 80))
    assert panel.values["elbow"] == "right of the tip"
    panel.set(tip=(-80, 100))
    assert panel.values["point"] == pytest.approx((90, 90))
    panel.set(tip=(500, 0))
    assert panel.values["tip"] == pytest.approx((180, 0), abs=1e-3)
    assert "free" in panel.caption
    panel.set(obstacle=(50, 10))
    assert "collides" in panel.caption


def test_the_rigs_margins():
    assert (
        five_bar.design().caption == "Elbow margin 32.9°, coupler margin 49.6°, motor travel 90.8°."
    )


def test_the_probe_stays_within_reach_wherever_it_is_dragged():
    panel = five_bar.maze_image()
    for corner in [(-48, 77), (48, 173), (48, 77)]:
        panel.set(tip=corner)
        assert "does not fit" in panel.caption
