"""The watch for oscillation, on made-up swings that lie just either side of each threshold."""

import math

import numpy as np
import pytest

from labkit.rig import Reading
from labkit.rig._oscillation import OscillationWatch

GAIN, VOLTS = 8.2, 5.0  # rad/s per V, and V


def watch(sizes_deg, *, seconds=0.08, joint=0, share=1.0, other=(0.0, 1.0), halt=False):
    """Return after how many swings the watch objects, and how.

    `share` is the part of the speed that the motor's voltage explains. The `other` joint goes
    along by a fraction of each swing, with a share of its own. `seconds` and `share` may be lists,
    by swing. With `halt`, the joints stand for a moment after each swing.
    """
    time, angle, count = 50.0, [1.0, 2.0], len(sizes_deg) + 1
    seconds, share = np.resize(seconds, count), np.resize(share, count)

    def reading(duty):
        return Reading(time, tuple(angle), (0, 0), (0, 0), tuple(duty), (VOLTS, VOLTS), (25, 25))

    watcher, duty = OscillationWatch(reading((0, 0))), [0, 0]
    for done, size in enumerate([*sizes_deg, 1]):
        dt = seconds[done] / 2
        for part in (0.5, 0.5, 0) if halt else (0.5, 0.5):
            time += dt
            for which, (fraction, its_share) in (joint, (1, share[done])), (1 - joint, other):
                step = fraction * (-1) ** done * math.radians(size) * part
                angle[which] += step
                duty[which] = its_share * step / dt / GAIN / VOLTS
            if cause := watcher.objection(reading(duty)):
                return done, cause
    return None, ""


@pytest.mark.parametrize("joint", [0, 1])
def test_three_growing_swings_name_the_joint_and_the_size(joint):
    swings, cause = watch([20, 25, 30, 35], joint=joint)
    assert swings == 3 and cause.startswith(f"Joint {joint + 1} oscillates, in swings of 30°")


@pytest.mark.parametrize(
    ("sizes", "seconds", "stopped_after"),
    [
        ([20, 23, 26.1], 0.08, 3),
        ([20, 23, 25.9], 0.08, None),  # too little growth
        ([20, 35, 30], 0.08, None),
        ([20, 18, 30], 0.08, None),
        ([20, 18, 25, 30], 0.08, 4),
        ([10.1, 25, 30], 0.08, 3),
        ([9.9, 25, 30], 0.08, None),  # Chatter does not count,
        ([20, 25, 9, 30], 0.08, None),  # and begins the count anew.
        ([12, 15, 20.04], 0.08, 3),
        ([12, 15, 19.96], 0.08, None),  # under 250°/s
        ([12, 15, 21], [0.2, 0.2, 0.08], 3),  # Only the last one must be fast.
        ([100, 120, 140], 0.45, 3),
        ([100, 120, 140, 160], 0.47, None),  # too slow for an unstable loop
        ([20.1] * 12, 0.06, 10),
        ([19.9] * 12, 0.06, None),
        ([60] * 5 + [50, 60, 60, 60, 45.1], 0.08, 10),
        ([60] * 5 + [50, 60, 60, 60, 44.9], 0.08, None),  # dying down
        ([60] * 9 + [50, 50, 60], 0.08, 12),
    ],
)
def test_which_swings_are_unstable(sizes, seconds, stopped_after):
    assert watch(sizes, seconds=seconds)[0] == stopped_after


def test_standing_still_for_a_cycle_is_no_reversal():
    assert watch([40, 50, 60], halt=True)[0] == 3


@pytest.mark.parametrize(
    ("share", "other", "stopped"),
    [
        (0.16, (0, 1), True),
        (0.14, (0, 1), False),  # A hand shakes this joint,
        ([1, 0.14, 0.14], (0, 1), False),  # if only in the last period,
        (1, (1, 0.81), True),
        (1, (1, 0.79), False),  # or the other one.
        (1, (0.24, 0), True),  # A hand holds the other one, and gives way a little.
        (1, (0.26, 0), False),
    ],
)
def test_a_hand_is_told_from_a_motor(share, other, stopped):
    assert bool(watch([50, 60, 70], joint=1, share=share, other=other)[0]) == stopped
