"""Poses proposed by histograms: first the turn, from wall directions, then the shift.

Turning a scan shifts the histogram of its walls' directions, and moving it changes nothing there.
So the turn is where the circular cross-correlation of the two scans' histograms peaks:

    c[k] = sum over j of a[j] b[j - k],    or by the FFT,    c = ifft(fft(a) conj(fft(b)))

With b turned, count both scans' points p by their offset u · p along a wall's normal u. Those
histograms' correlation peaks at s = u · t, and two such axes fix the translation t:

    u1 · t = s1,    u2 · t = s2

The idea is that of Weiß, Wetzler and von Puttkamer (1994). Unlike the plain method, this one uses
fitted normals, smoothed bins, interpolated peaks and any two wall directions, and keeps several
peaks for the caller to verify.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.fft import irfft, rfft

from labkit.geometry import Floats, direction, wrap
from labkit.mobile._maps.surface import SPACING, Points, Surface, bearing, dot

ANGLE_BINS = 360  # of a degree each
OFFSET_BINS = 512  # of SPACING each. They wrap round, which leaves shifts of 12.8 m either way.
ANGLE_STEP = 2 * np.pi / ANGLE_BINS  # rad
ANGLES = np.arange(-ANGLE_BINS / 2, ANGLE_BINS / 2, dtype=float) * ANGLE_STEP  # bin centres
OFFSETS = np.arange(-OFFSET_BINS / 2, OFFSET_BINS / 2, dtype=float) * SPACING
ANGLE_BLUR = 2.0  # bins: about the noise of a fitted normal
OFFSET_BLUR = 1.0  # bins: about how far a turn that is a degree off smears a wall
MIN_CROSSING = 0.2  # sin² of 27°: axes that are nearer to parallel magnify errors too much
CORRELATION_FLOOR = 1e-3  # of the highest peak: lets the prior decide along an axis with no walls
TINY = 1e-9  # stands in for zero where that would divide or tie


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

    def density(self, shift: Floats | float = 0.0, turn: Floats | float = 0.0) -> Floats:
        """Weigh a departure (m, rad) from the centre, where the weight is 1.

        The tail is far longer than a Gaussian's, so that good evidence can overrule the guess.
        """
        return 1 / np.sqrt(1 + (shift / self.shift_spread) ** 2 + (turn / self.turn_spread) ** 2)


def angle_histograms(a: Surface, b: Surface) -> Histograms:
    """Count the directions in which the walls of each scan face, and correlate them."""
    counts = [_count(bearing(s.normals)[None] / ANGLE_STEP, s.flatness, ANGLE_BINS) for s in (a, b)]
    # The root keeps one long wall from drowning the short ones that tell turns apart.
    angles_a, angles_b = np.sqrt(_smooth(np.vstack(counts), ANGLE_BLUR).clip(0))
    return Histograms(ANGLES, angles_a, angles_b, _correlate(angles_a, angles_b))


def likely_turns(angles: Histograms, prior: Prior, count: int) -> Floats:
    """Return the turns (rad) at the best few peaks of the correlation."""
    correlation = angles.correlation[None]
    posterior = correlation * prior.density(turn=wrap(ANGLES - prior.centre[2]))
    return _peaks(posterior, correlation, count)[0] * ANGLE_STEP


def propose(
    a: Surface, b: Surface, angles: Histograms, turns: Floats, prior: Prior, peaks: int
) -> Floats:
    """Return poses (K x 3) of b in a's frame: each turn, with the best `peaks` on each axis."""
    axes, _, _, correlation = _offset_histograms(a, b, angles, turns)
    normals = direction(axes)  # for each turn, the rows u1 and u2
    expected = normals @ prior.centre[:2]
    likelihood = correlation + CORRELATION_FLOOR * correlation.max() + TINY
    posterior = likelihood * prior.density(shift=OFFSETS - expected[..., None])
    by_axis = (-1, OFFSET_BINS)
    shifts = _peaks(posterior.reshape(by_axis), correlation.reshape(by_axis), peaks) * SPACING
    # Every s1 with every s2: turns x 2 x peaks².
    s1, s2 = shifts[0::2].repeat(peaks, axis=1), np.tile(shifts[1::2], peaks)
    translations = np.linalg.solve(normals, np.stack([s1, s2], axis=1))
    return np.column_stack([translations.mT.reshape(-1, 2), turns.repeat(peaks**2)])


def histograms_at(
    a: Surface, b: Surface, angles: Histograms, turn: float
) -> tuple[Histograms, ...]:
    """Return the histograms along both axes, once b is turned."""
    axes, counts_a, counts_b, correlation = _offset_histograms(a, b, angles, np.array([turn]))
    counts_a, counts_b = counts_a.sum(axis=0), counts_b.sum(axis=0)  # both sides of the walls
    return tuple(
        Histograms(OFFSETS, counts_a[0, k], counts_b[0, k], correlation[0, k], axes[0, k])
        for k in range(2)
    )


def _offset_histograms(
    a: Surface, b: Surface, angles: Histograms, turns: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return two axes for each turn, both scans' counts along them, and their correlations."""
    axes = _main_axes(angles.a, angles.b, turns)
    counts_a = _count_offsets(a, np.exp(1j * axes))
    counts_b = _count_offsets(b, np.exp(1j * (axes - turns[:, None])))
    return axes, counts_a, counts_b, _correlate(counts_a, counts_b, OFFSET_BLUR).sum(axis=0)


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
    weights = np.square(np.square(facing * facing)) * surface.flatness  # cos⁸: half at 24°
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


def _peaks(posterior: Floats, curve: Floats, count: int) -> Floats:
    """Find each row's highest peaks of `posterior`; return where `curve` peaks there, in bins.

    A prior should choose between peaks, not move them, hence the two arrays.
    """
    bins = curve.shape[1]
    padded = np.concatenate([posterior[:, -1:], posterior, posterior[:, :1]], axis=1)
    heights = posterior * ((posterior >= padded[:, :-2]) & (posterior > padded[:, 2:]))
    rows = np.arange(len(curve))[:, None]
    best = np.empty((len(curve), count), dtype=np.intp)
    for k in range(count):
        best[:, k] = heights.argmax(axis=1)
        heights[rows[:, 0], best[:, k]] *= TINY  # taken again only if there is no other peak
    before, at, after = curve[rows, best - 1], curve[rows, best], curve[rows, (best + 1) % bins]
    # A parabola through these three values has its vertex this many bins from the middle one.
    vertex = (after - before) / (2 * np.maximum(2 * at - before - after, TINY))
    return best - bins // 2 + vertex.clip(-1, 1)


def _main_axes(angles_a: Floats, angles_b: Floats, turns: Floats) -> Floats:
    """For each turn, find two wall directions that both scans see and that fix a shift well."""
    turned = np.arange(ANGLE_BINS) - (turns[:, None] / ANGLE_STEP).round().astype(np.intp)
    shared = angles_a * angles_b[turned % ANGLE_BINS]
    half = ANGLE_BINS // 2
    shared = shared[:, :half] + shared[:, half:] + TINY  # opposite walls share an axis
    first = ANGLES[shared.argmax(axis=1)]
    crossing = np.sin(ANGLES[:half] - first[:, None]) ** 2
    second = ANGLES[(shared * crossing * (crossing > MIN_CROSSING)).argmax(axis=1)]
    return np.column_stack([first, second]) + np.pi
