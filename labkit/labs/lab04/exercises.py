"""The exercises of lab 04."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from labkit.course import Exercise, numbers, same_value
from labkit.geometry import Floats
from labkit.haptics import Pair, Weights, corner_starts, drive_into_corner

TITLE = "The minimal recurrent controller"


def _braitenberg(s_left: float, s_right: float) -> Pair:
    return Weights(own=0, mutual=0).step((0, 0), (s_left, s_right))


def _views(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield 0.1, -1.0
    yield from map(tuple, rng.uniform(-0.5, 0.5, (12, 2)).round(2).tolist())


def _sweep(o: float, inputs: Floats, w: float) -> list[float]:
    return list(accumulate(inputs, lambda o, a: _settle(o, a, w), initial=o))[1:]


def _settle(o: float, a: float, w: float, steps: int = 200) -> float:
    for _ in range(steps):
        o = math.tanh(a + w * o)
    return o


def _neurons(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield -0.8, 0.2, 0.5
    yield 1.0, 0.0, 1.0  # It creeps, so the number of steps shows.
    yield -1.0, 1.147, 3.0  # Just past the tipping point: it lingers, and then jumps.
    for w in [0.3, 0.7, 2.0, 3.0] * 3:
        yield (
            round(rng.choice([-1, 1]) * rng.uniform(0.5, 1), 2),
            round(rng.uniform(-0.3, 0.3), 2),
            w,
        )


def _sweeps(rng: np.random.Generator) -> Iterator[tuple[float, Floats, float]]:
    yield -1.0, np.array([0.0, 2, 0, -2]), 3.0
    for w in [0.5, 2.0, 3.0] * 2:
        yield float(rng.choice([-1, 1])), rng.choice([-3, -0.3, 0.1, 0.2, 3], 8), w


def _tipping_output(w: float) -> float:
    return -math.sqrt(1 - 1 / w)


def _input_for(o: float, w: float) -> float:
    return math.atanh(o) - w * o


def _tipping_input(w: float) -> float:
    return _input_for(_tipping_output(w), w)


def _mrc(outputs: Pair, inputs: Pair, own: float, mutual: float, sensor: float) -> Pair:
    return Weights(own=own, mutual=mutual, sensor=sensor).step(outputs, inputs)


def _one_after_the_other(outputs: Pair, inputs: Pair, *weights: float) -> Pair:
    left = _mrc(outputs, inputs, *weights)[0]
    return left, _mrc((left, outputs[1]), inputs, *weights)[1]


def _networks(rng: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    yield (0.5, 0.0), (0.1, 0.2), 3.0, -4.0, -7.0
    for _ in range(12):
        outputs, inputs = map(tuple, rng.uniform(-1, 1, (2, 2)).round(2).tolist())
        yield outputs, inputs, *rng.uniform(-1.5, 1.5, 3).round(1).tolist()


def _judge_weights(answer: Any, rng: np.random.Generator) -> str | None:
    values = numbers(answer)
    if values is None or values.shape != (3,) or not np.isfinite(values).all():
        return "Give three numbers: own, mutual and sensor."
    own, mutual, sensor = values.tolist()
    network, opening = Weights(own=own, mutual=mutual, sensor=sensor).step, math.radians(40)
    starts = corner_starts(40, opening=opening, seed=int(rng.integers(1 << 30)))
    runs = [drive_into_corner(network, s, opening=opening, seed=n) for n, s in enumerate(starts)]
    if np.median([run.poses[:, 0].max() for run in runs]) < -0.7:
        return "The robot does not drive into the corner at all. With a clear view it must advance."
    stuck = [run for run in runs if not run.escaped]
    if len(stuck) <= 8:
        return None
    spins = np.median([abs(run.poses[-1, 2]) for run in stuck]) > 4 * np.pi
    cause = (
        "It spins: it holds a turn even with a clear view. `own` and `mutual` are too strong "
        "against `sensor`."
        if spins
        else "It gives up its turn: `own` and `mutual` are too weak against `sensor` to hold it."
    )
    return f"{40 - len(stuck)} of 40 get out, and 32 must. {cause}"


EXERCISES = [
    Exercise(
        "braitenberg",
        "A vehicle without memory",
        _braitenberg,
        cases=_views,
        parts=("o_left", "o_right"),
        mistakes={
            "The wires cross: each wheel listens to the sensor on the other side.": (
                lambda left, right: _braitenberg(right, left)
            ),
            "Pass each sum through tanh, so that it stays between −1 and 1.": (
                lambda left, right: (-7 * right, -7 * left)
            ),
            "The weight belongs inside the tanh: multiply first, then squeeze.": (
                lambda left, right: (-7 * math.tanh(right), -7 * math.tanh(left))
            ),
            "That is the tangent. The squeeze is `np.tanh`, with an h.": (
                lambda left, right: (math.tan(-7 * right), math.tan(-7 * left))
            ),
        },
        hints=["Return two numbers, the left wheel's first.", "One is `np.tanh(-7 * s_right)`."],
    ),
    Exercise(
        "settle",
        "Let the neuron settle",
        _settle,
        cases=_neurons,
        mistakes={
            "That is one step. Feed each output back in, 200 times, and return only after "
            "the loop.": lambda o, a, w: math.tanh(a + w * o),
            "Start from the given `o`: where the neuron ends depends on it.": lambda o, a, w: (
                _settle(0, a, w)
            ),
            "The weight multiplies only the output, and not `a`.": lambda o, a, w: _settle(
                o, w * a, w
            ),
            "That is 199 steps. `range(200)` gives 200, and `range(1, 200)` one fewer.": partial(
                _settle, steps=199
            ),
            "That is 201 steps, one too many.": partial(_settle, steps=201),
            "That is the sum inside the tanh. Return the output.": lambda o, a, w: (
                a + w * _settle(o, a, w)
            ),
        },
        hints=["Use a `for` loop, and overwrite `o` in it.", "Return `o` after the loop."],
    ),
    Exercise(
        "sweep",
        "There and back",
        _sweep,
        cases=_sweeps,
        mistakes={
            "Each input starts from the first `o` again. Carry the last output over.": (
                lambda o, inputs, w: [_settle(o, a, w) for a in inputs]
            ),
            "Let the neuron settle at each input, not just take one step.": lambda o, inputs, w: (
                list(accumulate(inputs, lambda o, a: math.tanh(a + w * o), initial=o))[1:]
            ),
            "The first `o` is no result. Return one output for each input.": (
                lambda o, inputs, w: [o, *_sweep(o, inputs, w)]
            ),
            "Only the first input is used. Is the `return` inside the loop?": (
                lambda o, inputs, w: _sweep(o, inputs[:1], w)
            ),
            "Each input starts from 0. Start from `o`, and carry the last "
            "output over.": lambda o, inputs, w: [_settle(0, a, w) for a in inputs],
            "Each output is appended before the neuron has settled at "
            "its input.": lambda o, inputs, w: [
                o,
                *_sweep(o, inputs, w)[:-1],
            ],
        },
        hints=[
            "Start with an empty list, and append one output for each input.",
            "In the loop, write `o = settle(o, a, w)`.",
        ],
    ),
    Exercise(
        "tipping_input",
        "Where it tips",
        _tipping_input,
        cases=lambda rng: [(3.0,), *((w,) for w in rng.uniform(1.1, 6, 10).round(2).tolist())],
        same=partial(same_value, tolerance=1e-4),
        mistakes={
            "That is where the upper state tips down. Take the negative root for o.": lambda w: (
                -_tipping_input(w)
            ),
            "That is the output at which it tips. Now find the input.": _tipping_output,
            "That is the whole sum, a + w o. Take w o away.": lambda w: math.atanh(
                _tipping_output(w)
            ),
            "When w o moves to the other side, its sign changes.": lambda w: _input_for(
                _tipping_output(w), -w
            ),
            "1 − 1/w is the square of o. Take its root.": lambda w: _input_for(1 / w - 1, w),
            "The inverse of tanh is `np.arctanh`, with an h.": lambda w: (
                math.atan(_tipping_output(w)) - w * _tipping_output(w)
            ),
        },
        hints=[
            "Solve w (1 − o²) = 1 for o. The lower state has o < 0.",
            "Apply artanh to both sides of o = tanh(a + w o), and solve for a.",
        ],
    ),
    Exercise(
        "mrc",
        "Two neurons",
        _mrc,
        cases=_networks,
        parts=("o_left", "o_right"),
        mistakes={
            "Each neuron listens to the sensor on the opposite side.": lambda o, s, *weights: _mrc(
                o, s[::-1], *weights
            ),
            "Compute both from the old outputs: the second must not see the first's new value.": (
                _one_after_the_other
            ),
            "`own` and `mutual` have changed places.": lambda o, s, own, mutual, sensor: _mrc(
                o, s, mutual, own, sensor
            ),
            "Add the mutual term. The weight brings its own minus sign.": (
                lambda o, s, own, mutual, sensor: _mrc(o, s, own, -mutual, sensor)
            ),
            "For the right neuron, `own` goes with the right output, and `mutual` with the left.": (
                lambda o, s, *weights: (_mrc(o, s, *weights)[0], _mrc(o[::-1], s, *weights)[1])
            ),
            "Use the weights that are passed in, and not 3, −4 and −7.": lambda o, s, *_: _mrc(
                o, s, 3, -4, -7
            ),
            "Pass each sum through tanh.": lambda o, s, own, mutual, sensor: (
                sensor * np.flip(s) + own * np.array(o) + mutual * np.flip(o)
            ),
        },
        hints=[
            "Unpack first: `o_left, o_right = outputs`, and the same for the inputs.",
            "Give the two results new names, or compute both in the `return`.",
        ],
    ),
    Exercise(
        "sharp_weights",
        "A sharper corner",
        (6.0, -3.0, -7.0),
        judge=_judge_weights,
        hints=[
            "In the panel, set the corner to 40° and watch the heading. Is the turn given up?",
            "A turn is held by `own` and `mutual` together, against `sensor`.",
            "Change one weight at a time, by 1 at most. Start with `own`.",
        ],
    ),
]
