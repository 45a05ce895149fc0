"""The exercises of lab 06. The moments are checked against scikit-image."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np
from skimage import measure

from labkit.course import Exercise
from labkit.geometry import Floats, rotate
from labkit.mechanisms import MAZES, Maze, free_cells
from labkit.shapes import compare, extract_features, match_features

TITLE = "Moment features"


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


def _hu(eta: Floats) -> Floats:
    return measure.moments_hu(np.ascontiguousarray(eta))


def _etas(rng: np.random.Generator) -> Iterator[tuple[Floats]]:
    for _ in range(8):
        yield (rng.uniform(-1, 1, (4, 4)).round(2),)


def _mismatch(places_a: Floats, ids_a: Any, places_b: Floats, ids_b: Any, angle: float) -> float:
    gaps = np.linalg.norm(rotate(places_a, angle)[:, None] - places_b, axis=-1)
    nearest = np.where(np.equal.outer(ids_a, ids_b), gaps, np.inf).min(axis=1)
    return float(nearest[np.isfinite(nearest)].sum())


def _tally(
    of_island: Callable[[Floats], float], of_map: Callable[[list[float]], float] = sum
) -> Callable[..., float]:
    """Return a mismatch that sums up an island's distances, or the islands, in another way."""

    def mismatch(a: Floats, ids_a: Any, b: Floats, ids_b: Any, angle: float) -> float:
        pairs = zip(rotate(a, angle), ids_a, strict=True)
        gaps = [np.linalg.norm(b[ids_b == identity] - place, axis=1) for place, identity in pairs]
        return of_map([of_island(each) for each in gaps if each.size])

    return mismatch


def _islands(rng: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    yield np.array([(3.0, 0)]), np.array([0]), np.array([(0.0, 5)]), np.array([0]), np.pi / 2
    yield (
        np.array([(3.0, 0)]),
        np.array([0]),
        np.array([(0.0, 5)]),
        np.array([1]),
        0.0,
    )  # No partner.
    for _ in range(16):
        a, b = (rng.uniform(-20, 20, (count, 2)).round(1) for count in (4, 5))
        yield a, rng.integers(0, 4, 4), b, rng.integers(0, 3, 5), round(rng.uniform(-3, 3), 2)


def _agreement(a: Floats, b: Floats, shift: int, axis: int | None = 1) -> float:
    return _cosine(np.roll(_centred(a), shift, axis), _centred(b))


def _centred(table: Floats) -> Floats:
    return table - table.mean(axis=1, keepdims=True)


def _cosine(a: Floats, b: Floats) -> float:
    return float(np.vdot(a, b) / np.sqrt(np.vdot(a, a) * np.vdot(b, b)))


def _strips(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats, int]]:
    yield np.array([[1.0, 0, 0, 0]]), np.array([[0.0, 1, 0, 0]]), 1
    for shift in 0, 7, -12:
        yield rng.random((6, 5)).round(2), rng.random((6, 5)).round(2), shift
    for _ in range(10):
        yield rng.random((3, 8)).round(2), rng.random((3, 8)).round(2), int(rng.integers(-3, 4))


def _judge_impostor(obstacles: Any, _: np.random.Generator) -> str | None:
    # A maze that cannot be compared raises, so that the next cell takes the reference.
    maps = free_cells(MAZES["islands"]), free_cells(Maze(obstacles))
    features, polar = compare(*maps, "features"), compare(*maps, "polar")
    if polar.same:
        return (
            f"That is the same maze, or too nearly so: the polar score is {polar.score:.2f}. "
            "A turned maze is still the same, and changing both signs is half a turn."
        )
    if features.same:
        return None
    true, false = map(extract_features, maps)
    match = match_features(true, false)
    if len(false.positions) < len(true.positions):
        cause = (
            f"It finds {len(false.positions)} islands in your map, and {len(true.positions)} in "
            "the true one. Is one missing, tiny, or within 3 mm of another or of the rim?"
        )
    else:
        cause = (
            f"The areas differ by {100 * match.area_difference:.0f} %, and the distances from the "
            f"centre by {100 * match.distance_difference:.0f} %."
        )
    return f"The features method is not fooled: it scores {features.score:.2f}, under 0.8. {cause}"


EXERCISES = [
    Exercise(
        "raw",
        "Raw moments",
        _raw,
        cases=lambda rng: _images(rng, 0),
        mistakes={
            "p belongs to i, the first index, and q to j.": lambda image, p, q: _raw(image, q, p),
            "Multiply by the image, so that only the shape's cells count.": lambda image, p, q: (
                _raw(np.ones_like(image), p, q)
            ),
            "Count i and j from 0.": lambda image, p, q: _raw(np.pad(image, (1, 0)), p, q),
            "`sum` adds up only the rows. `np.sum` adds up everything.": lambda image, p, q: [
                _raw(image * (np.arange(image.shape[1]) == j), p, q) for j in range(image.shape[1])
            ],
            "Only the coordinates are raised to a power. Multiply by the image afterwards: "
            "0⁰ is 1.": lambda image, p, q: _raw(image, p, q) if p + q else image.size,
        },
        hints=["Begin with `i, j = np.indices(image.shape)`.", "A power is `i**p`, not `i^p`."],
    ),
    Exercise(
        "central",
        "Central and normalised moments",
        _central,
        cases=lambda rng: _images(rng, 2),
        parts=("mu", "eta"),
        mistakes={
            "μ is right. For η, the area's exponent is 1 + (p + q) / 2.": lambda image, p, q: _over(
                _central(image, p, q)[0], image, (1 + p + q) / 2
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
            "μ is right. The exponent need not be whole: use `/`, not `//`.": lambda image, p, q: (
                _over(_central(image, p, q)[0], image, 1 + (p + q) // 2)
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
            "The centroid lies between cells: do not cut it to whole "
            "numbers.": lambda image, p, q: _about(image, p, q, np.floor(measure.centroid(image))),
            "The centroid lies between cells: do not round it.": lambda image, p, q: _about(
                image, p, q, np.round(measure.centroid(image))
            ),
            "Measure from the shape's centroid, not from the middle of "
            "the image.": lambda image, p, q: _about(image, p, q, np.divide(image.shape, 2)),
            "μ is right. The area is m₀₀, the shape's cells, and not the "
            "whole image.": lambda image, p, q: _over(
                _central(image, p, q)[0], np.ones_like(image), 1 + (p + q) / 2
            ),
        },
        hints=[
            "The area is `raw(image, 0, 0)`, and the centroid's i is `raw(image, 1, 0) / area`.",
            "Subtract the centroid from the two arrays of `np.indices`, and sum as before.",
        ],
    ),
    Exercise(
        "hu",
        "Hu's seven",
        _hu,
        cases=_etas,
        parts=[f"h{n}" for n in range(1, 8)],
        hints=[
            "Compute the abbreviations a to g first. η₃₀ is `eta[3, 0]`.",
            "A wrong abbreviation spoils several moments. Look for the letter that they share.",
        ],
    ),
    Exercise(
        "mismatch",
        "The mismatch at one angle",
        _mismatch,
        cases=_islands,
        mistakes={
            "Turn a by the angle, counter-clockwise, and leave b as it is.": (
                lambda a, ids_a, b, ids_b, angle: _mismatch(a, ids_a, b, ids_b, -angle)
            ),
            "Only islands of the same identity are partners.": lambda a, ids_a, b, ids_b, angle: (
                _mismatch(a, 0 * ids_a, b, 0 * ids_b, angle)
            ),
            "Turn the places of a first.": lambda a, ids_a, b, ids_b, _: _mismatch(
                a, ids_a, b, ids_b, 0
            ),
            "The angle is in radians already.": lambda a, ids_a, b, ids_b, angle: _mismatch(
                a, ids_a, b, ids_b, np.radians(angle)
            ),
            "Of several partners, only the nearest counts.": _tally(np.sum),
            "That is the first partner. Take the nearest.": _tally(lambda gaps: gaps[0]),
            "Those are squared distances. Take the root of each.": _tally(
                lambda gaps: gaps.min() ** 2
            ),
            "That is the last island alone. Add them all up.": _tally(
                np.min, lambda each: sum(each[-1:])
            ),
            "That is the farthest partner. Take the nearest.": _tally(np.max),
            "Without `axis=1`, `np.linalg.norm` joins all partners into one number.": _tally(
                lambda gaps: float(np.linalg.norm(gaps))
            ),
            "That is the first island alone. Is the `return` inside the loop?": _tally(
                np.min, lambda each: sum(each[:1])
            ),
            "That is the mean of the distances. Return their sum.": _tally(
                np.min, lambda each: sum(each) / max(len(each), 1)
            ),
        },
        hints=[
            "Loop over `zip(rotate(places_a, angle), ids_a)`.",
            "`places_b[ids_b == identity]` holds an island's partners. There may be none.",
            "`np.linalg.norm(partners - place, axis=1).min()` is the distance to the nearest.",
        ],
    ),
    Exercise(
        "agreement",
        "Agreement at one shift",
        _agreement,
        cases=_strips,
        mistakes={
            "Shift a, and towards higher angles.": lambda a, b, shift: _agreement(a, b, -shift),
            "Subtract each row's own mean, not that of the whole table.": lambda a, b, shift: (
                _cosine(np.roll(a - a.mean(), shift, axis=1), b - b.mean())
            ),
            "Subtract the rows' means first.": lambda a, b, shift: _cosine(
                np.roll(a, shift, axis=1), b
            ),
            "Without `axis=1`, `np.roll` spills each row into the next.": lambda a, b, shift: (
                _agreement(a, b, shift, axis=None)
            ),
            "Divide by both roots: put their product in brackets.": lambda a, b, shift: (
                _agreement(a, b, shift) * np.sum(_centred(b) ** 2)
            ),
            "Those are the means of the columns. The rows' are `axis=1, "
            "keepdims=True`.": lambda a, b, shift: _cosine(
                np.roll(a - a.mean(axis=0), shift, axis=1), b - b.mean(axis=0)
            ),
            "That shifts the rings. The angles run along `axis=1`.": lambda a, b, shift: _agreement(
                a, b, shift, axis=0
            ),
            "Divide by the roots of the sums of squares, not by the sums "
            "themselves.": lambda a, b, shift: (
                _agreement(a, b, shift) / np.linalg.norm(_centred(a)) / np.linalg.norm(_centred(b))
            ),
            "Divide by both tables' norms, so that a perfect match gives 1.": lambda a, b, shift: (
                np.vdot(np.roll(_centred(a), shift, axis=1), _centred(b))
            ),
            "Take the norms of the tables after their means are subtracted.": lambda a, b, shift: (
                np.vdot(np.roll(_centred(a), shift, axis=1), _centred(b))
                / (np.linalg.norm(a) * np.linalg.norm(b))
            ),
        },
        hints=[
            "Subtract the means from both tables, and roll `a`. `A * B` multiplies cell by cell.",
            "`np.linalg.norm(a)` is the root of the sum of all squares.",
        ],
    ),
    Exercise(
        "impostor",
        "An impostor",
        [polygon * (-1, 1) for polygon in MAZES["islands"].obstacles],
        judge=_judge_impostor,
        hints=[
            "Keep every island's area, and its distance from the centre.",
            "What can you do to a whole maze that keeps all distances, and is no rotation?",
        ],
    ),
]
