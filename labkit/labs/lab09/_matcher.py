"""The exercise that assembles the whole matcher."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from labkit.course import Exercise, numbers
from labkit.geometry import Floats, between, direction, rotate, transform, wrap
from labkit.labs.lab09._shift import counts_along
from labkit.mobile import CELL, SHIFT_WINDOW, TURN_WINDOW, angle_histogram, main_axis

Case = tuple[Floats, Floats, Floats, int]
NEAR = np.array([0.17, np.radians(3)])  # m and rad: room for bins that are laid out otherwise
# Points a metre, their noise (m) and the spacing that suits them. No one spacing does for all.
LASERS = [(40, 0.003, 10), (4, 0.0, 1), (400, 0.02, 240)]


def _best_shift(a: Floats, b: Floats, step: float, guess: float, window: float) -> float:
    """Do exactly as `slide` and `peak` in the notebook, since a wrong answer's peaks often tie."""
    fit, n = np.fft.ifft(np.fft.fft(a) * np.fft.fft(b).conj()).real, len(a)
    shifts = ((np.arange(n) + n // 2) % n - n // 2) * step
    return float(shifts[np.where(abs(shifts - guess) <= window, fit, -np.inf).argmax()])


def _shift(a: Floats, b: Floats, axis: float, guess: Floats) -> Floats:
    along = zip(counts_along(a, -axis), counts_along(b, -axis), rotate(guess, -axis), strict=True)
    return rotate([_best_shift(p, q, CELL, near, SHIFT_WINDOW) for p, q, near in along], axis)


def _turn(
    a: Floats, b: Floats, guess: float, spacing: int, bins: int = 360, window: float = TURN_WINDOW
) -> float:
    of_a, of_b = angle_histogram(a, bins, spacing), angle_histogram(b, bins, spacing)
    return _best_shift(of_a, of_b, 2 * np.pi / bins, guess, window)


def _match_scans(a: Floats, b: Floats, guess: Floats, spacing: int) -> Floats:
    return _varied(a, b, guess, spacing)


def _varied(
    a: Floats,
    b: Floats,
    guess: Floats,
    spacing: int,
    *,
    bins: int = 360,
    window: float = TURN_WINDOW,
    turned: float = 1,
    axis_from_b: bool = False,
    found: Callable[[float, float], float] = lambda turn, guess: turn,
) -> Floats:
    """Match, with one step done otherwise. `turned` is the share of the turn that b is given."""
    turn = found(_turn(a, b, guess[2], spacing, bins, window), guess[2])
    axis = main_axis(angle_histogram(b if axis_from_b else a, bins, spacing))
    return np.append(_shift(a, rotate(b, turned * turn), axis, guess[:2]), turn)


def _backwards(a: Floats, b: Floats, guess: Floats, spacing: int) -> Floats:
    turn = _turn(b, a, guess[2], spacing)
    return _varied(a, b, guess, spacing, found=lambda *_: turn)


def _turned_by_guess(a: Floats, b: Floats, guess: Floats, spacing: int) -> Floats:
    shift = _varied(a, b, guess, spacing, found=lambda turn, guess: guess)[:2]
    return np.append(shift, _turn(a, b, guess[2], spacing))


def _same_motion(got: Any, expected: Floats, share: float = 1) -> bool:
    motion = numbers(got)
    if motion is None or motion.shape != (3,):
        return False
    x, y, theta = motion - expected
    return bool(([np.hypot(x, y), abs(wrap(theta))] < share * NEAR).all())


def _corner(
    rng: np.random.Generator, density: int, noise: float, spacing: int
) -> tuple[Case, Floats]:
    """Return two views of a corner, each with more of a different wall, and the true motion."""
    motion = np.append(
        0.8 * direction(rng.uniform(-1, 1)), rng.choice([-1, 1]) * rng.uniform(0.4, 1)
    )
    corner = (*rng.uniform(1.5, 3, 2), rng.uniform(-0.6, 0.6))
    views = []
    for before, after in (5, 2), (2, 5):
        along = np.arange(-before, after, 1 / density)
        walls = np.column_stack([-along.clip(0), along.clip(None, 0)])
        views.append(transform(corner, walls) + rng.normal(0, noise, walls.shape))
    error = np.append(0.23 * direction(rng.uniform(0, 7)), rng.choice([-1, 1]) * np.radians(9))
    b = transform(between(motion, np.zeros(3)), views[1])
    return (views[0], b, motion + error, spacing), motion


def _corners(rng: np.random.Generator) -> Iterator[Case]:
    """Yield only pairs that the method solves with room to spare, so that right answers agree."""

    def is_clear(case: Case, motion: Floats) -> bool:
        routes = _match_scans(*case), _varied(*case, bins=720)
        return all(_same_motion(each, motion, share=0.3) for each in routes)

    for laser in LASERS:
        drawn = (_corner(rng, *laser) for _ in range(200))
        yield from islice((case for case, motion in drawn if is_clear(case, motion)), 4)


def _draw(axes: Any, yours: Any, expected: Any, a: Floats, b: Floats, *_: Any) -> None:
    axes.plot(*a.T, ".", markersize=3, label="scan a")
    axes.plot(*transform(yours, b).T, ".", markersize=3, label="scan b, moved\nby your motion")
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")


def _fixed(number: int) -> Callable[..., Floats]:
    return lambda a, b, guess, spacing: _match_scans(a, b, guess, number)


MATCH_SCANS = Exercise(
    "match_scans",
    "The whole matcher",
    _match_scans,
    cases=_corners,
    same=_same_motion,
    parts=("x", "y", "theta"),
    picture=_draw,
    mistakes={
        "That is only the guess. The histograms must improve on it.": lambda a, b, guess, s: guess,
        "Turn b before you look for the shift: its walls must be parallel to a's.": partial(
            _varied, turned=0
        ),
        "b is turned the wrong way. The turn that you found takes b's walls onto a's.": partial(
            _varied, turned=-1
        ),
        "The main axis must be a's. b's histogram was made before b was turned.": partial(
            _varied, axis_from_b=True
        ),
        "That takes the highest peak of all, which pairs the wrong walls. Search within 15° of the "
        "guess, in radians.": partial(_varied, window=np.pi),
        "The peak is the whole turn already: do not add the guess to it.": partial(
            _varied, found=lambda turn, guess: turn + guess
        ),
        "The turn is still odometry's. Find it from the angle histograms, whose bins are 2π/360 "
        "radians wide.": partial(_varied, found=lambda turn, guess: guess),
        "Turn b by the turn that you found, not by odometry's.": _turned_by_guess,
        "That slides a's angle histogram along b's. Give `slide` a's first.": _backwards,
        "Search for the turn round odometry's, `guess[2]`, not round zero.": lambda a, b, g, s: (
            _match_scans(a, b, g * (1, 1, 0), s)
        ),
        "Search for the shift round odometry's, `guess[:2]`, not round zero.": lambda a, b, g, s: (
            _match_scans(a, b, g * (0, 0, 1), s)
        ),
        "The shift is in a's frame already. Do not turn it again.": lambda *case: np.append(
            rotate((motion := _match_scans(*case))[:2], motion[2]), motion[2]
        ),
        "The order is x, y, and then the turn.": lambda *case: np.roll(_match_scans(*case), 1),
        "It joins neighbours, whatever `spacing` is.": _fixed(1),
        "It joins points ten apart, whatever `spacing` is.": _fixed(10),
    },
    hints=[
        "The turn comes first: two angle histograms, their correlation, and its peak near "
        "`guess[2]`. What are a bin's width and the window, in radians?",
        "`shift` expects a b that is already turned, and the angle histogram of a.",
        "`turn = peak(slide(histogram_a, histogram_b), 2 * np.pi / 360, guess[2], "
        "np.radians(15))`, and then `x, y = shift(a, rotate(b, turn), histogram_a, guess[:2])`.",
    ],
)
