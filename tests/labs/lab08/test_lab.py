"""What the text of lab 08 says of its panels, and how they bear a student's answers."""

import numpy as np

from labkit.labs.lab08 import exercises as lab08, figures as avoidance
from labkit.mobile import steer_away, three_sectors


def test_a_loop_over_the_beams_is_right_even_with_no_hits():
    def to_points(ranges, angles):
        beams = zip(ranges, angles, strict=True)
        return [(r * np.cos(alpha), r * np.sin(alpha)) for r, alpha in beams if r < np.inf]

    assert lab08.EXERCISES[0].verdict(to_points).status == "right"
    panel = avoidance.laser(to_points)
    panel.set(position=(-20, 0))
    assert panel.caption.startswith("0 hits")


def test_the_given_strategy_drives_the_panel_and_a_new_room_starts_afresh():
    careless, careful = avoidance.drive(steer_away), avoidance.drive(three_sectors)
    careless.set(time=20)
    careful.set(time=20)
    assert "Collision" in careless.caption and "Collision" not in careful.caption
    careless.set(room="boxes")
    assert careless.values["time"] == 0 and "Collision" not in careless.caption
