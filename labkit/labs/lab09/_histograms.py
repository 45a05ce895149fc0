"""The exercises on histograms, and on their correlation."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from labkit.course import Exercise, draw_histogram
from labkit.geometry import Floats
from labkit.mobile import angle_histogram, correlate


def _outlines(rng: np.random.Generator) -> Iterator[tuple[Floats, int, int]]:
    yield np.array([(0.0, 0), (2, 1), (4, 2), (3, 4)]), 4, 1
    for spacing in [1, 2, 5, 10] * 4:
        yield rng.normal(0, 2, (rng.integers(15, 60), 2)), int(rng.choice([8, 36, 90])), spacing


def _histogram_pairs(rng: np.random.Generator) -> Iterator[tuple[Floats, ...]]:
    yield np.array([0.0, 0, 2, 1]), np.array([0.0, 2, 1, 0])
    for bins in rng.integers(5, 40, size=15):
        yield tuple(1.0 * rng.integers(0, 9, (2, bins)))


def _spectra(rng: np.random.Generator) -> Iterator[tuple[Any, ...]]:
    for a, b in _histogram_pairs(rng):
        yield np.fft.fft(a), np.fft.fft(b)


def _correlate_spectra(A: Any, B: Any) -> Floats:
    return np.fft.ifft(A * B.conj()).real


def _same_parts(got: Any, expected: Any) -> bool:
    """Compare up to the FFT's rounding. Complex numbers match only a mistake that has them too."""
    alike = np.iscomplexobj(got) == np.iscomplexobj(expected) and np.shape(got) == expected.shape
    return alike and bool(np.allclose(got, expected, rtol=1e-6, atol=1e-6))


ANGLE_HISTOGRAM = Exercise(
    "angle_histogram",
    "The angle histogram",
    angle_histogram,
    cases=_outlines,
    picture=draw_histogram,
    mistakes={
        "`np.arctan2` takes dy first, then dx.": lambda p, bins, s: angle_histogram(
            p[:, ::-1], bins, s
        ),
        "That is half a turn out. Subtract the earlier point from the later, and let the bins "
        "run from −π to π.": (lambda p, bins, s: angle_histogram(-p, bins, s)),
        "It joins neighbours whatever `spacing` is.": lambda p, bins, s: angle_histogram(p, bins),
        "Start a line at every point, not only at every `spacing`-th.": lambda p, bins, s: (
            angle_histogram(p[::s], bins)
        ),
        "`np.histogram` returns the counts and the edges. Return only its entry `[0]`.": (
            lambda p, bins, s: (
                angle_histogram(p, bins, s),
                np.linspace(-np.pi, np.pi, bins + 1),
            )
        ),
        "The last points have no partner: do not join them to the first.": lambda p, bins, s: (
            angle_histogram(np.vstack([p, p[:s]]), bins, s)
        ),
        "Give `np.histogram` the range −π to π, or it fits the bins to the data.": (
            lambda p, bins, s: np.histogram(np.arctan2(*(p[s:] - p[:-s]).T[::-1]), bins)[0]
        ),
        "`arctan` cannot tell a direction from its opposite. Use "
        "`np.arctan2(dy, dx)`.": lambda p, bins, s: np.histogram(
            np.arctan(np.divide(*(p[s:] - p[:-s]).T[::-1])), bins, (-np.pi, np.pi)
        )[0],
        "Those are the points' own bearings. Take the lines between them.": lambda p, bins, s: (
            np.histogram(np.arctan2(*p.T[::-1]), bins, (-np.pi, np.pi))[0]
        ),
        "The directions are in radians, as the bins are: do not convert them.": lambda p, bins, s: (
            np.histogram(np.degrees(np.arctan2(*(p[s:] - p[:-s]).T[::-1])), bins, (-np.pi, np.pi))[
                0
            ]
        ),
    },
    hints=[
        "`points[spacing:] - points[:-spacing]` has one row (dx, dy) for each line.",
        "`np.histogram` returns the counts and the bins' edges. Return the counts.",
    ],
)

CORRELATE = Exercise(
    "correlate",
    "Circular correlation",
    correlate,
    cases=_histogram_pairs,
    picture=draw_histogram,
    mistakes={
        "That slides the wrong way. Roll b, by +k.": lambda a, b: correlate(b, a),
        "What leaves at one end must come back at the other.": lambda a, b: np.correlate(
            a, b, "full"
        )[len(a) - 1 :],
        "`np.correlate` does not go round in a circle, and puts shift 0 in "
        "the middle.": lambda a, b: np.correlate(a, b, "same"),
        "`np.correlate` does not go round in a circle. Use `np.roll`, for each k.": lambda a, b: (
            np.correlate(a, b, "full")
        ),
        "That is only the shift 0. Return one sum for every k.": lambda a, b: a @ b,
        "`*` multiplies bin by bin. `@` also adds the products up.": lambda a, b: [
            a * np.roll(b, k) for k in range(len(a))
        ],
        "`np.roll` returns a new array. Roll b by k, and use the result.": lambda a, b: (
            [a @ b] * len(a)
        ),
        "The rolls add up. Roll the original b by k each time.": lambda a, b: [
            a @ np.roll(b, k * (k + 1) // 2) for k in range(len(a))
        ],
    },
    hints=[
        "One entry is `a @ np.roll(b, k)`.",
        "Collect it for every k in `range(len(a))`, and make the list an array.",
    ],
)

_NO_CONJUGATE = (
    "Without a conjugate that is a convolution, which slides b's mirror image. Look at the bar in "
    "the rule for dot products."
)
_WRONG_CONJUGATE = "That slides a along b. The conjugate belongs on the histogram that slides."
_NOT_BACK = "That is still a spectrum, with one entry for each wave. Transform it back."

CORRELATE_SPECTRA = Exercise(
    "correlate_spectra",
    "All shifts at once",
    _correlate_spectra,
    cases=_spectra,
    same=_same_parts,
    picture=draw_histogram,
    mistakes={
        _NO_CONJUGATE: lambda A, B: np.fft.ifft(A * B).real,
        f"{_NO_CONJUGATE} Also keep only the `.real` part.": lambda A, B: np.fft.ifft(A * B),
        _WRONG_CONJUGATE: lambda A, B: _correlate_spectra(B, A),
        f"{_WRONG_CONJUGATE} Also keep only the `.real` part.": lambda A, B: np.fft.ifft(
            A.conj() * B
        ),
        "The values are right, but still complex numbers. Keep only their `.real` part.": (
            lambda A, B: np.fft.ifft(A * B.conj())
        ),
        _NOT_BACK: lambda A, B: A * B.conj(),
        f"{_NOT_BACK} Take the real part only after that.": lambda A, B: (A * B.conj()).real,
        "`ifft` has the factor 1/n in it already.": lambda A, B: _correlate_spectra(A, B) / len(A),
        "The way back is `ifft`. `fft` has the other sign in its exponent, and no 1/n.": (
            lambda A, B: np.fft.fft(A * B.conj()).real
        ),
        "`A` and `B` are spectra already: do not transform them again.": lambda A, B: (
            _correlate_spectra(np.fft.fft(A), np.fft.fft(B))
        ),
        "The shift is in the products' phases. Take the real part after `ifft`, not before.": (
            lambda A, B: np.fft.ifft((A * B.conj()).real).real
        ),
        "Multiply the spectra, and transform back once. This multiplies the histograms.": (
            lambda A, B: (np.fft.ifft(A) * np.fft.ifft(B).conj()).real
        ),
    },
    hints=[
        "c_k is the dot product of a with b rolled by k. Write that with the second rule, and put "
        "in the first for the rolled spectrum.",
        "Conjugating flips the sign of an exponent. Now compare your sum with the third rule: what "
        "stands in the place of X?",
        "`np.fft.ifft(A * np.conj(B)).real`",
    ],
)
