"""The exercise in which the student decides when a goal is a wall, judged on made-up approaches."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from labkit._errors import InputError
from labkit.course import Exercise
from labkit.geometry import Floats
from labkit.views import COLORS

# What the lab tells the student
LONGEST_WAIT = 3  # cycles in which a free probe gains nothing, after it is given a goal
SLOWEST = 0.5  # cells that a free probe gains in a cycle, once it moves
JITTER = 0.1  # cells; about one pulse of the encoder
NEAR, FAR = 2.0, 3.0  # cells; between the two, either decision is right
PATIENCE = 6  # cycles without a gain, by which a wall must be marked

_ARRIVED = 1.0  # cells; a goal as near as this is visited


class Approach(NamedTuple):
    """The distances to one goal, and what to tell someone who misjudges them."""

    distances: Floats
    blocked_at: int | None  # the cycle of the last gain, if the goal is a wall
    advice: str


def is_wall(distances: Floats) -> bool:
    """The probe is near its goal, and has got no nearer for longer than a delay explains."""
    if len(distances) <= LONGEST_WAIT + 1:
        return False
    gain = distances[-LONGEST_WAIT - 2] - distances[-1]
    return bool(distances[-1] < (NEAR + FAR) / 2 and gain < (JITTER + SLOWEST) / 2)


def approaches(rng: np.random.Generator) -> Iterator[Approach]:
    """Yield the plainest of each kind first, and then ones with other numbers and with jitter."""

    def closing(start: float, end: float, speed: float, wait: int = 0) -> Floats:
        moving = np.arange(end, start + 0.01, speed)[::-1]
        return np.append(np.full(wait, moving[0]), moving)

    def blocked(before: Floats, after: Floats, advice: str) -> Approach:
        return Approach(np.append(before, before[-1] + after), len(before) - 1, advice)

    for plain in [True] + [False] * 20:
        speed = SLOWEST if plain else rng.uniform(SLOWEST, 2)
        wall = 1.5 if plain else rng.uniform(1.2, NEAR - JITTER)
        snag = FAR + JITTER + (0 if plain else rng.exponential(2))
        still, jitter = np.zeros(PATIENCE), JITTER * (rng.random(PATIENCE) - 0.5) * 2
        moving = "The probe is still getting closer, so nothing is in its way."
        yield Approach(closing(8, _ARRIVED + 0.05, speed), None, moving)
        yield blocked(
            closing(wall + 4, wall, speed),
            still,
            "The probe has stopped just short of its goal. Look at the last few cycles only.",
        )
        yield Approach(
            closing(2.1 if plain else rng.uniform(1.6, 3), _ARRIVED + 0.05, SLOWEST, LONGEST_WAIT),
            None,
            f"The probe is free, and only waits for its command. {LONGEST_WAIT} cycles without a "
            f"gain are {LONGEST_WAIT + 1} equal distances: be more patient.",
        )
        yield blocked(
            np.array([wall]), still, "The probe stood at the wall from the start. That counts too."
        )
        yield Approach(
            np.append(closing(snag + 4, snag, speed), np.full(2 * PATIENCE, snag)),
            None,
            "The probe is caught far from its goal, which says nothing about the goal.",
        )
        yield blocked(
            closing(wall + 4, wall, speed),
            -np.linspace(0.01, JITTER, PATIENCE) if plain else jitter / 2,
            "The probe is blocked, but its readings are never quite equal. Allow for that.",
        )
        yield blocked(
            closing(wall + 4, 1.2, speed),
            np.linspace(0.125, 0.75, PATIENCE),
            "The probe slides along the wall. It moves, but gets no closer: that is a wall too.",
        )


def _first_mark(decide: Callable[[Floats], Any], distances: Floats) -> int | None:
    for cycle in range(len(distances)):
        decision = decide(distances[: cycle + 1].copy())
        if not (isinstance(decision, int | np.bool_ | np.integer) and decision in (0, 1)):
            raise InputError(f"Return one True or False in every case, and not {decision!r:.60}.")
        if decision:
            return cycle
    return None


def _judge(decide: Callable[[Floats], Any], rng: np.random.Generator) -> tuple[str, Any] | None:
    for distances, blocked_at, advice in approaches(rng):
        mark = _first_mark(decide, distances)
        if blocked_at is None and mark is not None:
            fault = f"It marks a free goal in cycle {mark}. {advice}"
        elif blocked_at is not None and mark is None:
            fault = f"It has not marked a wall after {PATIENCE} cycles without a gain. {advice}"
        elif blocked_at is not None and mark is not None and mark <= blocked_at:
            fault = f"It marks the goal in cycle {mark}, before the probe has been stopped."
        else:
            continue
        return fault, _picture(distances, mark)
    return None


def _picture(distances: Floats, mark: int | None) -> Callable[[Any], None]:
    def draw(axes: Any) -> None:
        axes.plot(distances, "o-", label="the probe")
        if mark is not None:
            axes.axvline(mark, color=COLORS["red"], label="your mark")
        axes.set(xlabel="cycle", ylabel="distance to the goal (cells)", ylim=(0, None))
        axes.locator_params("x", integer=True)

    return draw


IS_WALL = Exercise(
    "is_wall",
    "Telling a wall",
    is_wall,
    judge=_judge,
    hints=[
        "Two things must hold at once: the probe is near, and has gained next to nothing lately. "
        "With too few distances to tell, say False.",
        "Compare the last distance with one from some cycles ago: more cycles than a free probe "
        "waits. Choose a gain that lies between the jitter and one slow step.",
        "`len(distances) > 4 and distances[-1] < 2.5 and distances[-5] - distances[-1] < 0.3`",
    ],
)
