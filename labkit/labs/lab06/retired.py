"""What only earlier notebooks of lab 06 use."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from numpy.typing import ArrayLike
from skimage import measure

from labkit.course import Exercise
from labkit.geometry import Floats, Mask, rotate
from labkit.haptics import ExploredMap
from labkit.labs.lab06.figures import _SIDE, _draw, _row, letter
from labkit.mechanisms import MAZES, Maze, free_cells
from labkit.shapes import clean, compare, extract_features, label_islands, match_features
from labkit.views import COLORS, Panel, Plot, Slider, Toggle

__all__ = ["identities", "invariance", "pipeline", "spreads"]

_PALETTE = ["#EEEEEE", *(COLORS[name] for name in COLORS if name != "ink")]


def invariance(describe: Callable[[Mask], ArrayLike]) -> Panel:
    """Move a letter about, and see what becomes of the seven numbers that `describe` gives."""
    original = np.asarray(describe(letter(48)), dtype=float)

    def draw(turn: float, size: float, stretch: float, mirror: bool) -> tuple[Plot, Plot, str]:
        image = letter(size, np.radians(turn), stretch, mirror)
        picture = Plot("i (cells)", "j (cells)", xlim=(0, _SIDE), ylim=(0, _SIDE), equal=True)
        picture.image(image, (0, _SIDE, 0, _SIDE), "blue")
        with np.errstate(all="ignore"):
            ratios = np.asarray(describe(image)) / original
        bars = Plot("Hu moment", "share of its upright value", xlim=(0.4, 7.6), ylim=(-1.5, 2.5))
        bars.bars(np.arange(1, 8), np.nan_to_num(ratios).clip(-2, 3), "orange")
        bars.line([(0, 1), (8, 1)], "ink", dashed=True, width=1, label="unchanged")
        listed = ", ".join(f"{ratio:.2f}" for ratio in ratios)
        return picture, bars, f"{image.sum()} cells. The shares are {listed}."

    return Panel(
        draw,
        turn=Slider("Rotation", 0, 360, 0, step=5, unit="°", play=True),
        size=Slider("Height", 8, 60, 48, step=2, unit="cells"),
        stretch=Slider("Stretch", 0.7, 1.5, 1, step=0.05),
        mirror=Toggle("Mirror"),
    )


def spreads(series: Mapping[str, ArrayLike]) -> None:
    """Show how much each Hu moment varies in each series of pictures, given a row of seven each."""
    _, axes = plt.subplots(figsize=(7, 2.9))
    width = 0.8 / len(series)
    for number, (name, rows) in enumerate(series.items()):
        values = np.asarray(rows, dtype=float)
        spread = 100 * values.std(axis=0) / np.abs(values.mean(axis=0))
        bars = axes.bar(np.arange(7) + 0.6 + width * (number + 0.5), spread, width, label=name)
        axes.bar_label(bars, fmt="%.0f", fontsize="small")
    axes.set(xlabel="Hu moment", ylabel="standard deviation (% of mean)")
    axes.legend(loc="upper left")
    plt.show()


def pipeline(explored: ExploredMap) -> None:
    """Draw a visited map, the same cleaned, and its numbered islands."""
    raw, cleaned, halved = _row(3)
    _draw(raw, explored.visited, "Visited")
    _draw(cleaned, clean(explored), "Cleaned")
    count = label_islands(explored).max()
    _draw_islands(halved, explored, range(count), "Halved and labelled")
    plt.show()


def identities(a: ExploredMap, b: ExploredMap, mismatch: Callable[..., float]) -> None:
    """Draw two maps' islands with their identities, and `mismatch` at every angle."""
    first, second = extract_features(a), extract_features(b)
    ids = match_features(first, second).identities
    left, middle, right = _row(3)
    _draw_islands(left, a, ids[0].tolist(), "Identities in a")
    _draw_islands(middle, b, ids[1].tolist(), "Identities in b")
    turns = np.arange(-180, 180)
    sums = [
        mismatch(first.positions, ids[0], second.positions, ids[1], angle)
        for angle in np.radians(turns)
    ]
    right.plot(turns, sums)
    right.set(xlabel="angle (°)", ylabel="mismatch (double cells)", ylim=(0, None))
    right.set(xticks=range(-180, 181, 90), title=f"Least at {turns[np.argmin(sums)]}°")
    plt.show()


def _draw_islands(axes: Axes, explored: ExploredMap, numbers: Sequence[int], title: str) -> None:
    labels = label_islands(explored)
    shades = [_PALETTE[0], *(_PALETTE[1 + number % 8] for number in numbers)]
    axes.imshow(labels.T, origin="lower", cmap=ListedColormap(shades), interpolation="nearest")
    for label, number in enumerate(numbers, start=1):
        tag = {"boxstyle": "circle,pad=0.1", "facecolor": "white", "linewidth": 0}
        i, j = np.argwhere(labels == label).mean(axis=0)
        axes.text(i, j, str(number), ha="center", va="center", size="x-small", bbox=tag)
    axes.set(title=title, xlabel="i (double cells)", ylabel="j (double cells)")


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
