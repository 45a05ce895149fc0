"""A joint's answer to a pulse of voltage, and the constants that explain many such answers.

From rest, under U volts for D seconds and then braked at zero volts, a joint that obeys

    τ dω/dt = G (U − F sign ω) − ω

heads for the speed  G (U − F)  and then for  −G F,  until it stands. G is its gain, F its friction
and τ its time constant. All of that happens a lag later than the computer asked for it.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from labkit.geometry import Floats

_GUESS = 0.1, 8.0, 0.04  # V, rad/s per V and s: the kit's servo
_LOWEST, _HIGHEST = (1e-4, 0.2, 0.002), (2.0, 50.0, 1.0)
_LONGEST_LAG = 0.3  # s
_NOISE = 0.002  # rad; a little over one encoder pulse


class Samples(NamedTuple):
    """One row for each reading, with a column for each joint where two are needed."""

    time: Floats  # s since the first pulse
    elapsed: Floats  # s since this pulse was asked for
    duration: Floats  # s for which it lasts
    volts: Floats  # N x 2, with their sign
    travel: Floats  # N x 2, in rad since this pulse was asked for


class Response(NamedTuple):
    """The constants of the equation. All but the lag have one value for each joint."""

    lag: float
    friction: Floats
    gain: Floats
    time_constant: Floats

    def travel(self, samples: Samples) -> Floats:
        """Return the travel that the equation gives for each sample."""
        lag, friction, gain, tau = self
        time, duration = samples.elapsed[:, None] - lag, samples.duration[:, None]
        top_speed = gain * np.maximum(np.abs(samples.volts) - friction, 0)
        driving = np.clip(time, 0, duration)
        speed = top_speed * (1 - np.exp(-driving / tau))
        driven = top_speed * driving - tau * speed

        drag = gain * friction
        braking = np.clip(time - duration, 0, tau * np.log1p(speed / drag))
        braked = (speed + drag) * tau * (1 - np.exp(-braking / tau)) - drag * braking
        return np.sign(samples.volts) * (driven + braked)


def fit_response(samples: Samples) -> Response:
    """Return the constants whose travel is nearest to the measured one, by least squares.

    If more than the encoder's noise is left over, there is backlash or the like, which spoils the
    first and the last cycle of a pulse. Then the travel in each cycle is fitted instead, with
    Cauchy's loss, which treats those cycles as outliers.
    """

    def response(values: Floats) -> Response:
        return Response(float(values[0]), *values[1:].reshape(3, 2))

    def errors(values: Floats) -> Floats:
        return response(values).travel(samples) - samples.travel

    def errors_by_cycle(values: Floats) -> Floats:
        return np.diff(errors(values), axis=0)[samples.elapsed[1:] > 0].ravel()

    start = np.array([0.02, *np.repeat(_GUESS, 2)])
    bounds = [-0.02, *np.repeat(_LOWEST, 2)], [_LONGEST_LAG, *np.repeat(_HIGHEST, 2)]
    solve = partial(least_squares, bounds=bounds, x_scale=start)
    plain = solve(lambda values: errors(values).ravel(), start)
    if np.sqrt(np.mean(plain.fun**2)) < _NOISE:
        return response(plain.x)
    rough = solve(errors_by_cycle, start)  # A robust loss needs a start nearby.
    return response(solve(errors_by_cycle, rough.x, loss="cauchy", f_scale=_NOISE).x)
