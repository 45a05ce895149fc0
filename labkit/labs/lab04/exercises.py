"""The exercises of lab 04."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from labkit.course import Exercise, same_value
from labkit.geometry import Floats
from labkit.haptics import Pair, Weights
from labkit.labs.lab04._designs import EVOLVE, WIRES

TITLE = "The minimal recurrent controller"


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


def _mutual_range(own: float, sensor: float, c: float) -> Pair:
    return _tipping_input(own) + sensor, _tipping_input(own) + c * sensor


def _demands(rng: np.random.Generator) -> Iterator[tuple[float, ...]]:
    yield 3.0, -7.0, 0.9
    yield 2.0, -4.0, 0.0
    yield from map(tuple, rng.uniform((1.2, -10, 0.3), (6, -3, 0.95), (12, 3)).round(2).tolist())


EXERCISES = [
    WIRES,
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
            "Each input starts from 0. Start from `o`, and carry the last output over.": (
                lambda o, inputs, w: [_settle(0, a, w) for a in inputs]
            ),
            "Each output is appended before the neuron has settled at its input.": (
                lambda o, inputs, w: [o, *_sweep(o, inputs, w)[:-1]]
            ),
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
            "Where the curve touches the diagonal, both have the same value and the same slope.",
            "The slope gives you o, which is negative in the lower state. The value then gives a.",
            "From w (1 − o²) = 1 comes o = −√(1 − 1/w). Then a = artanh(o) − w o.",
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
            "Three arrows end at each neuron. Follow each one back to where it starts.",
            "Unpack first, as in `o_left, o_right = outputs`, and give the results new names.",
            "The left one is `np.tanh(sensor * s_right + own * o_left + mutual * o_right)`.",
        ],
    ),
    Exercise(
        "mutual_range",
        "The weights that work",
        _mutual_range,
        cases=_demands,
        same=partial(same_value, tolerance=1e-4),
        parts=("lowest", "highest"),
        mistakes={
            "The two limits have changed places. A more negative weight holds the turn harder.": (
                lambda *case: _mutual_range(*case)[::-1]
            ),
            "That has the neuron tip at a = 0, as if it had no hysteresis.": (
                lambda own, sensor, c: (sensor, c * sensor)
            ),
            "That is where the upper state tips. In a right turn the right neuron is low.": (
                lambda own, sensor, c: np.array([1, c]) * sensor - _tipping_input(own)
            ),
            "That has the neuron tip at a = `own`. It gives way sooner: see exercise 4.": (
                lambda own, sensor, c: np.array([1, c]) * sensor + own
            ),
            "That takes a clear view for +1. It is s = −1, and the deep view is −c.": (
                lambda own, sensor, c: _mutual_range(own, -sensor, c)
            ),
            "The mutual wire brings the left output, which is +1 in a right turn.": (
                lambda *case: np.negative(_mutual_range(*case))
            ),
        },
        hints=[
            "Two wires make up the right neuron's a. What does each bring, in a right turn?",
            "The turn ends as soon as a is above `tips_at(own)`. Write that once for each view.",
            "a = sensor · s_L + mutual. So the limits are `tips_at(own) + sensor` and "
            "`tips_at(own) + c * sensor`.",
        ],
    ),
    EVOLVE,
]
