"""The exercises on one shape's moments, which are checked against scikit-image."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from skimage import measure

from labkit.course import Exercise, numbers, same_angles
from labkit.geometry import Floats, direction, rotate
from labkit.views import COLORS


def _raw(image: Floats, p: int, q: int) -> float:
    return float(measure.moments(image, order=p + q)[p, q])


def _central(image: Floats, p: int, q: int) -> tuple[float, float]:
    mu = measure.moments_central(image, order=3)
    return float(mu[p, q]), float(measure.moments_normalized(mu, order=3)[p, q])


def _over(mu: float, image: Floats, power: float) -> tuple[float, float]:
    return mu, mu / image.sum() ** power


def _about(image: Floats, p: int, q: int, centre: Any) -> tuple[float, float]:
    mu = measure.moments_central(image, centre, order=3)[p, q]
    return _over(mu, image, 1 + (p + q) / 2)


def _images(rng: np.random.Generator, lowest: int) -> Iterator[tuple[Floats, int, int]]:
    yield np.array([[1.0, 1, 1], [1, 0, 0]]), 2, 0
    for shape, (p, q) in product([(7, 9), (8, 5)], np.ndindex(4, 4)):
        if lowest <= p + q <= 3:
            yield (rng.random(shape) < 0.5).astype(float), p, q


def _second(image: Floats, centre: Any = None) -> tuple[float, float, float]:
    mu = measure.moments_central(image, centre, order=2)
    return mu[2, 0], mu[1, 1], mu[0, 2]


def _axis(image: Floats) -> float:
    mu20, mu11, mu02 = _second(image)
    return float(np.arctan2(2 * mu11, mu20 - mu02) / 2)


def _axis_by(formula: Any, centre: Any = None) -> Any:
    return lambda image: formula(*_second(image, centre))


def _same_axis(got: Any, expected: float) -> bool:
    angle = numbers(got)
    return angle is not None and same_angles(2 * angle, 2 * expected)


def _bars(rng: np.random.Generator) -> Iterator[tuple[Floats]]:
    yield (np.array([[1.0, 1, 0], [0, 1, 1]]),)
    yield from [(np.ones((4, 1)),), (np.ones((2, 5)),), (np.eye(3),), (np.eye(4)[::-1].copy(),)]
    for angle in np.radians(np.arange(10, 180, 20) + rng.uniform(-8, 8, 9)):
        cells = np.moveaxis(np.indices((19, 23)), 0, -1) - rng.uniform(8, 11, 2)
        yield ((abs(rotate(cells, -angle)) < (7, 2.2)).all(axis=-1).astype(float),)


def _draw_axes(axes: Axes, yours: float, expected: float, image: Floats) -> None:
    axes.imshow(image.T, origin="lower", cmap="Greys", vmin=0, vmax=4)
    for angle, color, label in (expected, "blue", "expected"), (yours, "red", "yours"):
        ends = measure.centroid(image) + np.outer([-0.6, 0.6], max(image.shape) * direction(angle))
        axes.plot(*ends.T, color=COLORS[color], label=label)
    axes.set(xlabel="i", ylabel="j")
    axes.locator_params(integer=True)


RAW = Exercise(
    "raw",
    "Raw moments",
    _raw,
    cases=lambda rng: _images(rng, 0),
    mistakes={
        "p belongs to i, the first index, and q to j.": lambda image, p, q: _raw(image, q, p),
        "Multiply by the image, so that only the shape's cells count.": lambda image, p, q: _raw(
            np.ones_like(image), p, q
        ),
        "Count i and j from 0.": lambda image, p, q: _raw(np.pad(image, (1, 0)), p, q),
        "`sum` adds up only the rows. `np.sum` adds up everything.": lambda image, p, q: [
            _raw(image * (np.arange(image.shape[1]) == j), p, q) for j in range(image.shape[1])
        ],
        "Only the coordinates are raised to a power. Multiply by the image afterwards: "
        "0⁰ is 1.": lambda image, p, q: _raw(image, p, q) if p + q else image.size,
    },
    hints=["Begin with `i, j = np.indices(image.shape)`.", "A power is `i**p`, not `i^p`."],
)
CENTRAL = Exercise(
    "central",
    "Central and normalised moments",
    _central,
    cases=lambda rng: _images(rng, 2),
    parts=("mu", "eta"),
    mistakes={
        "μ is right. For the exponent, count the cells: they grow as s².": lambda image, p, q: (
            _over(_central(image, p, q)[0], image, (1 + p + q) / 2)
        ),
        "μ is right, and that exponent tells how it grows with s. But the area grows as s², "
        "not as s.": lambda image, p, q: _over(_central(image, p, q)[0], image, 2 + p + q),
        "μ is right. Dividing by the area makes up for the number of cells, but each term "
        "grows too.": lambda image, p, q: _over(_central(image, p, q)[0], image, 1),
        "μ is right. The exponent p + q suits second moments only. Try p + q = 3.": (
            lambda image, p, q: _over(_central(image, p, q)[0], image, p + q)
        ),
        "μ is right. The area grows as s², so one power of it cancels two of s.": (
            lambda image, p, q: _over(_central(image, p, q)[0], image, 1 + p + q)
        ),
        "Measure i and j from the centroid.": lambda image, p, q: _over(
            _raw(image, p, q), image, 1 + (p + q) / 2
        ),
        "μ is right. The area's exponent lacks its 1 +.": lambda image, p, q: _over(
            _central(image, p, q)[0], image, (p + q) / 2
        ),
        "μ is right. In the exponent, halve all of p + q.": lambda image, p, q: _over(
            _central(image, p, q)[0], image, 1 + p + q / 2
        ),
        "μ is right. An exponent of 2 suits second moments only. It grows with p + q, and need "
        "not be whole: use `/`, not `//`.": lambda image, p, q: _over(
            _central(image, p, q)[0], image, 1 + (p + q) // 2
        ),
        "μ is right. Put the whole exponent in brackets.": lambda image, p, q: (
            (mu := _central(image, p, q)[0]),
            mu / image.sum() + (p + q) / 2,
        ),
        "For the centroid, divide m₁₀ and m₀₁ by the area.": lambda image, p, q: _about(
            image, p, q, (_raw(image, 1, 0), _raw(image, 0, 1))
        ),
        "The centroid's i comes from m₁₀, and its j from m₀₁.": lambda image, p, q: _about(
            image, p, q, measure.centroid(image)[::-1]
        ),
        "The centroid lies between cells: do not cut it to whole numbers.": lambda image, p, q: (
            _about(image, p, q, np.floor(measure.centroid(image)))
        ),
        "The centroid lies between cells: do not round it.": lambda image, p, q: _about(
            image, p, q, np.round(measure.centroid(image))
        ),
        "Measure from the shape's centroid, not from the middle of "
        "the image.": lambda image, p, q: _about(image, p, q, np.divide(image.shape, 2)),
        "That measures from the middle of the image. The centroid is the mean over the shape's "
        "cells alone.": lambda image, p, q: _about(image, p, q, np.subtract(image.shape, 1) / 2),
        "μ is right. The area is m₀₀, the shape's cells, and not the "
        "whole image.": lambda image, p, q: _over(
            _central(image, p, q)[0], np.ones_like(image), 1 + (p + q) / 2
        ),
    },
    hints=[
        "The area is `raw(image, 0, 0)`, and the centroid's i is `raw(image, 1, 0) / area`.",
        "At s times the size there are s² times as many cells, and each term is s^(p+q) times "
        "as large. Which power of s² is that in all?",
        "Subtract the centroid from `np.indices`, and sum as before. Then k = 1 + (p + q) / 2.",
    ],
)
AXIS = Exercise(
    "axis",
    "The long axis",
    _axis,
    cases=_bars,
    same=_same_axis,
    picture=_draw_axes,
    mistakes={
        "That is the turn that lays the shape along i. Its axis points at minus that angle.": (
            lambda image: -_axis(image)
        ),
        "That is the short axis. η₁₁ vanishes there too, but the spread is least.": (
            lambda image: _axis(image) + np.pi / 2
        ),
        "That is twice the angle: the double-angle formulas give you 2α.": (
            lambda image: 2 * _axis(image)
        ),
        "A tangent does not tell the long axis from the short one. Keep the signs of numerator "
        "and denominator apart, with `np.arctan2`.": _axis_by(
            lambda a, b, c: np.arctan(2 * b / (a - c)) / 2
        ),
        "The tangent that you found is that of 2α, and `np.arctan` also loses the quadrant.": (
            _axis_by(lambda a, b, c: np.arctan(2 * b / (a - c)))
        ),
        "A factor of 2 is lost: sin θ cos θ is only half of sin 2θ.": _axis_by(
            lambda a, b, c: np.arctan2(b, a - c) / 2
        ),
        "Both factors of 2 are missing. Write your η₁₁ with sin 2θ and cos 2θ.": _axis_by(
            lambda a, b, c: np.arctan2(b, a - c)
        ),
        "That is measured from the j axis. Measure from i: `central(image, 2, 0)` is the spread "
        "along it.": lambda image: np.pi / 2 - _axis(image),
        "`np.arctan2` takes the numerator first, which is the part with η₁₁.": _axis_by(
            lambda a, b, c: np.arctan2(a - c, 2 * b) / 2
        ),
        "The denominator is the difference of the two spreads, not their sum.": _axis_by(
            lambda a, b, c: np.arctan2(2 * b, a + c) / 2
        ),
        "Those are raw moments, which depend on where the shape lies. Use central ones.": _axis_by(
            lambda a, b, c: np.arctan2(2 * b, a - c) / 2, (0, 0)
        ),
        "That is the slope of a least-squares line, which minimises the distances along j only.": (
            _axis_by(lambda a, b, _: np.arctan2(b, a))
        ),
        "The two spreads alone cannot tell a shape from its mirror image. You need η₁₁.": _axis_by(
            lambda a, _, c: np.arctan2(np.sqrt(c), np.sqrt(a))
        ),
    },
    hints=[
        "Turned by θ = −α, the shape lies along i, and its η₁₁ is zero.",
        "With sin 2α and cos 2α, that equation gives tan 2α. `np.arctan2` picks the solution with "
        "the larger spread.",
        "α = ½ arctan2(2 η₁₁, η₂₀ − η₀₂). The μ will do as well as the η.",
    ],
)
