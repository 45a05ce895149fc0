"""The parts of the acceptance run in which the robot moves.

Each leaves the rig stopped before it yields a finding or asks a question. The limits are set from
the simulated servos and from what the labs need, not from experience with real ones.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from labkit.bringup._calibration import PIN_THEM, PINNED
from labkit.bringup._doctor import WARM, supply
from labkit.bringup._findings import Ask, Finding, Say, confirmed, judge
from labkit.geometry import Floats, wrap
from labkit.rig import Reading, Rig

GAIN = 0.005 * 180 / math.pi  # half a per cent of duty for each degree behind
GENTLE = 0.15  # the highest duty that is used
SLOW, BRISK = math.radians(15), math.radians(45)  # rad/s
LONGEST_MOTION = 60.0  # s; the slow tour takes less than half of this

MOST_FRICTION = 0.06  # duty; the maze is explored with 0.08
MOST_LAG = math.radians(25)
MOST_ZERO_ERROR = math.radians(2)
MOST_LOST, MOST_LATE = 0.002, 0.01  # shares of all cycles

_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
_HALF_RANGE = math.radians(45)
_WINDOW_MARGIN = math.radians(11)  # The maze needs the five-bar's window but for this.
FREE_IT = "Look for a tight joint, a rubbing cable, a pin, the maze or the obstacle."


class Motion(NamedTuple):
    """The readings along a path, and how far each joint was behind at each."""

    readings: list[Reading]
    lag: Floats


def corners(rig: Rig) -> Floats:
    """Return a closed tour of the joints' range, from its low corner."""
    here = np.array(rig.read().angle)
    if rig.window:
        low, high = np.radians([rig.window.low_deg, rig.window.high_deg])
        return (low + high) / 2 + _SQUARE * np.maximum((high - low) / 2 - _WINDOW_MARGIN, 0)
    middle = here if rig.profile.body == "rover" else here + wrap(PINNED - here)
    return middle + _SQUARE * _HALF_RANGE


def follow(rig: Rig, waypoints: Sequence[Floats] | Floats, speed: float) -> Motion:
    """Arm, lead the joints from where they are through the waypoints, and stop."""
    path = np.vstack([rig.read().angle, waypoints])
    times = np.append(0, np.cumsum(np.abs(np.diff(path, axis=0)).max(axis=1) / speed))
    cycles = np.arange(0, times[-1] + 0.4, rig.period)  # with a moment to settle
    targets = np.column_stack([np.interp(cycles, times, joint) for joint in path.T])
    readings = []
    rig.arm()
    for target in targets:
        readings.append(rig.read())
        rig.drive(*np.clip(GAIN * (target - readings[-1].angle), -GENTLE, GENTLE))
    rig.stop()
    return Motion(readings, np.abs(targets - [reading.angle for reading in readings]))


def zeros(rig: Rig, ask: Ask) -> Finding:
    """Compare the angles with the calibration pins."""
    ask(PIN_THEM)
    angles = PINNED + wrap(np.subtract(rig.read().angle, PINNED))
    return judge(
        np.abs(angles - PINNED).max() < MOST_ZERO_ERROR,
        "Zeros",
        "the pinned links read {:.1f}° and {:.1f}°, and should read 90°".format(
            *np.degrees(angles)
        ),
        "Tighten the horn screws, and run `labkit calibrate` again.",
    )


def directions(rig: Rig, ask: Ask) -> Iterator[Finding]:
    """Move each joint by itself, and ask. A servo cannot know which way round it is mounted."""
    wheels = rig.profile.body == "rover"
    part, positive = ("wheel", "forwards") if wheels else ("link", "counter-clockwise")
    for joint, side in enumerate(("left", "right")):
        # Inwards would leave the five-bar's window.
        way, sign = ("clockwise", -1) if joint == 1 and not wheels else (positive, 1)
        ask(f"Watch the {side} {part}, and press Enter. ")
        follow(rig, [rig.read().angle + sign * math.radians(30) * np.eye(2)[joint]], BRISK)
        seen = confirmed(ask, f"Did the {side} {part} turn {way}?")
        detail = f"the {side} {part} was {'' if seen else 'not '}seen to turn {way}"
        yield judge(seen, "Direction", detail, f"Run `labkit calibrate` again. {FREE_IT}")


def friction(rig: Rig, tour: Floats) -> Iterator[Finding]:
    """Creep round the whole range, and see how much duty that takes at the tightest spot."""
    follow(rig, tour[:1], BRISK)
    motion = follow(rig, tour[1:], SLOW)
    for joint, duty in enumerate(GAIN * motion.lag.max(axis=0), start=1):
        detail = (
            f"joint {joint} needs up to {_percent(duty)} duty (limit {_percent(MOST_FRICTION)})"
        )
        yield judge(duty < MOST_FRICTION, "Friction", detail, FREE_IT)
    free = 1000 * np.median(np.abs([reading.current for reading in motion.readings]), axis=0)
    yield Finding("note", "Current", "{:.0f} mA and {:.0f} mA while creeping".format(*free))


def endurance(rig: Rig, tour: Floats, until: float, say: Say) -> Iterator[Finding]:
    """Go round the tour, each way in turn, at least once and until the bus's clock says `until`."""
    lost, announced = rig.bus.lost, math.inf
    laps: list[Motion] = []
    follow(rig, tour[:1], BRISK)
    while not laps or rig.bus.now() < until:
        if 0 < (minutes := math.ceil((until - rig.bus.now()) / 60)) < announced:
            say(f"{'':20}{minutes} min to go")
            announced = minutes
        laps.append(follow(rig, tour[-2::-1] if len(laps) % 2 else tour[1:], BRISK))
    yield from _judge_laps(rig, laps, rig.bus.lost - lost)


def _judge_laps(rig: Rig, laps: list[Motion], lost: int) -> Iterator[Finding]:
    readings = [reading for lap in laps for reading in lap.readings]
    lag = max(lap.lag.max() for lap in laps)
    detail = f"{len(laps)} laps, at most {math.degrees(lag):.0f}° behind"
    yield judge(
        lag < MOST_LAG, "Endurance", f"{detail} (limit {math.degrees(MOST_LAG):g}°)", FREE_IT
    )
    yield judge(
        lost <= MOST_LOST * len(readings),
        "Line",
        f"{lost} replies lost in {len(readings)} cycles (limit {_percent(MOST_LOST)})",
        "Look for a cable that is pulled as the robot moves.",
    )
    periods = np.concatenate([np.diff([reading.time for reading in lap.readings]) for lap in laps])
    late = float(np.mean(periods > 1.5 * rig.period))
    yield judge(
        late <= MOST_LATE,
        "Timing",
        f"{1 / periods.mean():.1f} Hz; {_percent(late)} of the cycles were over 20 ms late "
        f"(limit {_percent(MOST_LATE)})",
        "Close other programs, and plug the adapter straight into the computer.",
    )
    for joint, id in enumerate(rig.profile.ids):
        volts = [reading.voltage[joint] for reading in readings]
        heat = [reading.temperature[joint] for reading in readings]
        yield supply(f"Servo {id}", rig.bus.read(id, "model_number"), min(volts), max(volts))
        detail = f"from {heat[0]} °C to at most {max(heat)} °C (limit {WARM} °C)"
        yield judge(max(heat) < WARM, f"Servo {id}", detail, f"Let it cool. {FREE_IT}")


def _percent(share: float) -> str:
    return f"{100 * share:.1f} %"
