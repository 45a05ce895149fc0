"""Poses proposed by histograms: first the turn, from wall directions, then the shift.

The idea is that of Weiß, Wetzler and von Puttkamer (1994). Unlike the plain method, this one uses
fitted normals, smoothed bins, interpolated peaks and any two wall directions, and keeps several
peaks for the caller to verify.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.fft import irfft, rfft

from labkit.geometry import Floats, direction, wrap
from labkit.mobile._maps.surface import SPACING, Points, Surface, dot

ANGLE_BINS = 360
OFFSET_BINS = 512  # of SPACING each. They wrap round, which leaves shifts of 12.8 m either way.
ANGLE_STEP = 2 * np.pi / ANGLE_BINS
ANGLES = np.arange(-ANGLE_BINS / 2, ANGLE_BINS / 2, dtype=float) * ANGLE_STEP
OFFSETS = np.arange(-OFFSET_BINS / 2, OFFSET_BINS / 2, dtype=float) * SPACING


@dataclass(frozen=True, eq=False)
class Histograms:
    """The histograms of scans `a` and `b` over the bin `centres`, and their `correlation`.

    `correlation[k]` says how well b fits a when it is shifted by `centres[k]`. `axis` is the
    direction (rad, in a's frame) along which points were counted, or None for wall angles.
    """

    centres: Floats
    a: Floats
    b: Floats
    correlation: Floats
    axis: float | None = None


@dataclass(frozen=True, eq=False)
class Prior:
    """The pose that is expected, and how far off that may be (m, rad)."""

    centre: Floats
    shift_spread: float
    turn_spread: float

    def belief(self, shift: Floats | float = 0.0, turn: Floats | float = 0.0) -> Floats:
        """Weigh a departure from the centre. The tail is long, so good evidence can overrule it."""
        return 1 / np.sqrt(1 + (shift / self.shift_spread) ** 2 + (turn / self.turn_spread) ** 2)


def angle_histograms(a: Surface, b: Surface) -> Histograms:
    """Count the directions in which the walls of each scan face, and correlate them."""
    counts = [
        _count(np.angle(s.normals)[None] / ANGLE_STEP, s.flatness, ANGLE_BINS) for s in (a, b)
    ]
    # The root keeps one long wall from drowning the short ones that tell turns apart.
    angles_a, angles_b = np.sqrt(_smooth(np.vstack(counts), 2.0).clip(0))
    return Histograms(ANGLES, angles_a, angles_b, _correlate(angles_a, angles_b))


def likely_turns(angles: Histograms, prior: Prior, count: int) -> Floats:
    """Return the turns (rad) at the best few peaks of the correlation."""
    fit = angles.correlation[None]
    return (
        _peaks(fit * prior.belief(turn=wrap(ANGLES - prior.centre[2])), fit, count)[0] * ANGLE_STEP
    )


def propose(
    a: Surface, b: Surface, angles: Histograms, turns: Floats, prior: Prior, peaks: int
) -> Floats:
    """Return poses (K x 3) of b in a's frame: each turn, with the best `peaks` on each axis."""
    axes, _, _, fit = _offset_histograms(a, b, angles, turns)
    rows = direction(axes)
    expected = rows @ prior.centre[:2]
    # The floor lets the guess decide along an axis that has no walls to go by.
    ranking = (fit + 1e-3 * fit.max() + 1e-9) * prior.belief(shift=OFFSETS - expected[..., None])
    shifts = _peaks(ranking.reshape(-1, OFFSET_BINS), fit.reshape(-1, OFFSET_BINS), peaks) * SPACING
    # Every pair of shifts, one along each axis, fixes a translation.
    first, second = shifts[0::2, :, None], shifts[1::2, None, :]
    pairs = np.stack(np.broadcast_arrays(first, second), axis=1).reshape(len(turns), 2, -1)
    xy = np.linalg.solve(rows, pairs).transpose(0, 2, 1).reshape(-1, 2)
    return np.column_stack([xy, turns.repeat(peaks**2)])


def histograms_at(
    a: Surface, b: Surface, angles: Histograms, turn: float
) -> tuple[Histograms, ...]:
    """Return the histograms along both axes, once b is turned."""
    axes, counts_a, counts_b, fit = _offset_histograms(a, b, angles, np.array([turn]))
    along = zip(counts_a.sum(axis=0)[0], counts_b.sum(axis=0)[0], fit[0], axes[0], strict=True)
    return tuple(Histograms(OFFSETS, *parts) for parts in along)


def _offset_histograms(
    a: Surface, b: Surface, angles: Histograms, turns: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return two axes for each turn, both scans' counts along them, and their correlations."""
    axes = _main_axes(angles.a, angles.b, turns)
    counts_a = _count_offsets(a, np.exp(1j * axes))
    counts_b = _count_offsets(b, np.exp(1j * (axes - turns[:, None])))
    return axes, counts_a, counts_b, _correlate(counts_a, counts_b, width=1.0).sum(axis=0)


def _count(positions: Floats, weights: Floats, bins: int) -> Floats:
    """Make a circular histogram of each row, with zero in the middle.

    Each value is shared between its two nearest bins, which keeps detail finer than a bin.
    """
    low = np.floor(positions)
    upper_share = (weights * (positions - low)).ravel()
    rows = len(positions)
    index = ((low.astype(np.intp) + bins // 2) % bins + bins * np.arange(rows)[:, None]).ravel()
    lower = np.bincount(index, weights.ravel() - upper_share, rows * bins).reshape(rows, bins)
    upper = np.bincount(index, upper_share, rows * bins).reshape(rows, bins)
    lower[:, 1:] += upper[:, :-1]
    lower[:, 0] += upper[:, -1]
    return lower.astype(float, copy=False)


def _count_offsets(surface: Surface, axes: Points) -> Floats:
    """Count the points along each axis, weighted by how squarely their wall faces it.

    The result has a new first dimension for walls that face with and against the axis, so that
    one side of a corridor is never matched with the other.
    """
    flat = axes.reshape(-1, 1)
    facing = dot(surface.normals, flat)
    positions = dot(surface.points, flat) / SPACING
    weights = np.square(np.square(facing * facing)) * surface.flatness
    sides = np.concatenate([weights * (facing > 0), weights * (facing < 0)])
    counts = _count(np.concatenate([positions, positions]), sides, OFFSET_BINS)
    return np.sqrt(counts.clip(0)).reshape(2, *axes.shape, OFFSET_BINS)


@cache
def _gaussian(bins: int, width: float) -> Floats:
    """Return the spectrum of a Gaussian that is `width` bins wide."""
    return np.exp(-2 * (np.pi * width * np.arange(bins // 2 + 1) / bins) ** 2)


def _smooth(histograms: Floats, width: float) -> Floats:
    return irfft(rfft(histograms) * _gaussian(histograms.shape[-1], width))


def _correlate(a: Floats, b: Floats, width: float = 0.0) -> Floats:
    """Correlate circularly by FFT, and smooth. No shift is in the middle."""
    spectrum = rfft(a) * rfft(b).conj() * _gaussian(a.shape[-1], width)
    spectrum[..., 1::2] *= -1  # moves the result round by half its length
    return irfft(spectrum)


def _peaks(ranking: Floats, curve: Floats, count: int) -> Floats:
    """Find each row's highest peaks of `ranking`; return where `curve` peaks there, in bins.

    A belief should choose between peaks, not move them, hence the two arrays.
    """
    bins = curve.shape[1]
    padded = np.concatenate([ranking[:, -1:], ranking, ranking[:, :1]], axis=1)
    heights = ranking * ((ranking >= padded[:, :-2]) & (ranking > padded[:, 2:]))
    rows = np.arange(len(curve))[:, None]
    best = np.empty((len(curve), count), dtype=np.intp)
    for k in range(count):
        best[:, k] = heights.argmax(axis=1)
        heights[rows[:, 0], best[:, k]] *= 1e-9  # taken again only if there is no other peak
    before, at, after = curve[rows, best - 1], curve[rows, best], curve[rows, (best + 1) % bins]
    vertex = (after - before) / (2 * np.maximum(2 * at - before - after, 1e-9))  # of a parabola
    return best - bins // 2 + vertex.clip(-1, 1)


def _main_axes(angles_a: Floats, angles_b: Floats, turns: Floats) -> Floats:
    """For each turn, find two wall directions that both scans see and that fix a shift well."""
    turned = np.arange(ANGLE_BINS) - (turns[:, None] / ANGLE_STEP).round().astype(np.intp)
    shared = angles_a * angles_b[turned % ANGLE_BINS]
    half = ANGLE_BINS // 2
    shared = shared[:, :half] + shared[:, half:] + 1e-6  # opposite walls share an axis
    first = ANGLES[shared.argmax(axis=1)]
    crossing = np.sin(ANGLES[:half] - first[:, None]) ** 2
    second = ANGLES[(shared * crossing * (crossing > 0.2)).argmax(axis=1)]
    return np.column_stack([first, second]) + np.pi
