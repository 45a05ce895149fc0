"""The challenge of lab 09: a matcher for logs that it has not seen."""

import inspect
from typing import Any, NamedTuple

import numpy as np

from labkit import InputError
from labkit.course import Challenge, malformed
from labkit.geometry import Floats
from labkit.labs.lab09._chain import build_map
from labkit.labs.lab09.simulation import Matcher, drive
from labkit.mobile import Scan, match, success_rate

# Beams, noise (m) and slant. The last log is drawn.
LOGS = [(61, 0.01, 0.0), (721, 0.04, 0.0), (121, 0.03, 0.6), (361, 0.02, 0.35)]
SLIP = 2.5  # which takes some guesses beyond the windows of the notebook's matcher
PAIRS = 40  # of each log


class Outcome(NamedTuple):
    percent: float
    points: Floats  # the last log's map


def _odometry(a: Floats, b: Floats, guess: Floats) -> Floats:
    return guess


def _library(a: Floats, b: Floats, guess: Floats) -> Floats:
    first, second = (
        Scan(np.hypot(x, y), np.arctan2(y, x), max_range=np.inf) for x, y in (a.T, b.T)
    )
    return match(first, second, guess).pose


def _borrows(matcher: Matcher) -> bool:
    function = inspect.unwrap(matcher)
    if function is _library or not inspect.isfunction(function):
        return False
    return any(value is match for value in inspect.getclosurevars(function).globals.values())


def _run(matcher: Matcher, rng: np.random.Generator) -> Outcome:
    if _borrows(matcher):
        raise InputError("labkit's `match` is your rival here. Do without it.")
    rates = []
    for beams, noise, slant in LOGS:
        log = drive(
            beams=beams,
            noise=noise,
            slant=slant,
            pairs=PAIRS,
            slip=SLIP,
            seed=int(rng.integers(2**32)),
        )
        motions = log.motions(matcher)
        for motion in motions:
            if flaw := malformed(motion, np.zeros(3)):
                raise InputError(f"A motion is (x, y, theta). {flaw}")
        rates.append(success_rate(np.array(motions), log.reference))
    return Outcome(100 * float(np.mean(rates)), build_map(log.clouds, np.array(motions)))


def _draw(axes: Any, outcome: Outcome) -> None:
    axes.plot(*outcome.points.T, ".", markersize=1, markeredgewidth=0, color="black")
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")


CHALLENGES = [
    Challenge(
        "any_laser",
        "Any laser, any hall",
        run=_run,
        baseline=_odometry,
        best=_library,
        score=lambda outcome: outcome.percent,
        draw=_draw,
        unit="% of pairs",
        hints=[
            "`len(a)` tells you roughly how many beams the laser has, and so which spacing it "
            "needs.",
            "Noise scatters a peak over several bins. Smooth the correlation, or try a few "
            "spacings and keep the motion that lays most points of b near points of a.",
            "In a slanted hall the second family of walls is not along y′. Measure the shift "
            "across each family in its own frame, and solve the two equations for x and y.",
        ],
    )
]
