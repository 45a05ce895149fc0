"""What encoder counters do wrong: wrapping, jumping, and giving a false reading now and then."""

from collections.abc import Sequence

import numpy as np

from labkit.geometry import Floats, Mask

_JITTER = 8  # Ticks by which any step may differ from its neighbours.
_SMALL = 2000  # Ticks: plenty for one sample, and hardly anything for a whole drive.


def as_signed(values: Floats) -> Floats:
    """Undo a logger's printing of small negative numbers as unsigned ones.

    >>> as_signed(np.array([3, 0, 65534])).tolist()
    [3, 0, -2]
    """
    for size in (2**16, 2**32):
        signed = np.where(values >= size // 2, values - size, values)
        if values.min() >= 0 and values.max() < size and abs(signed).max() < _SMALL:
            return signed
    return values


def steps_of(counters: Floats, wrap: float | None, registers: Sequence[float]) -> Floats:
    """Return the ticks between N readings of two counters (N x 2), signed or unsigned.

    A counter wraps at `wrap`, or else at the smallest register that holds all its readings.

    >>> steps_of(np.array([[250, 3], [255, 0], [4, 253]]), None, [256]).tolist()
    [[5.0, -3.0], [5.0, -3.0]]
    """
    steps = np.diff(counters, axis=0)
    low, high = counters.min(), counters.max()
    fitting = (n for n in registers if (low >= 0 and high < n) or -n / 2 <= low <= high < n / 2)
    modulus = wrap or next(fitting, None)
    if modulus is None:
        return steps
    unwrapped = steps - modulus * np.floor(steps / modulus + 0.5)
    # Readings may fit a register by chance. If they did wrap, unwrapping makes them smoother.
    is_smoother = abs(np.diff(unwrapped, axis=0)).sum() < abs(np.diff(steps, axis=0)).sum()
    return unwrapped if wrap or is_smoother else steps


def without_glitches(counters: Floats, steps: Floats, tick: float) -> tuple[Floats, np.ndarray]:
    """Put single readings that leap away and back between their neighbours.

    Return the mended counters, and the row and side of each such reading.
    """
    if len(steps) < 5:
        return counters, np.empty((0, 2), int)
    found = np.zeros(counters.shape, dtype=bool)
    for side, s in enumerate(steps.T):
        before, after = np.append(s[2], s[:-2]), np.append(s[2:], s[-3])
        expected = (before + after) / 2
        away, back = s[:-1] - expected, s[1:] - expected
        leap = np.minimum(abs(away), abs(back))
        # A reading that is only late leaps by one step, and is no fault of the counter.
        jitter = np.median(np.sort(abs(np.diff(s)))[:-3])  # A glitch spoils three changes.
        least = np.maximum(1.5 * abs(expected), 6 * jitter)
        least += abs(after - before)  # Nor is a wheel that reverses.
        found[1:-1, side] = (leap > least + _JITTER * tick) & (abs(away + back) < leap / 2)
    places = np.argwhere(found)
    if not len(places):
        return counters, places
    rows, sides = places.T
    halfway = (steps[rows - 1, sides] + steps[rows, sides]) / 2
    mended = counters.copy()
    mended[rows, sides] = counters[rows - 1, sides] + np.round(halfway / tick) * tick
    return mended, places


def _wraps(counters: Floats, steps: Floats) -> Mask:
    return abs(steps - np.diff(counters, axis=0)) > 1


def jumps(counters: Floats, steps: Floats, time: Floats, *, is_wrap_known: bool) -> Mask:
    """Mark the steps that no wheel made: the counter was reset, or wraps at another value."""
    found = np.zeros(steps.shape, dtype=bool)
    if len(steps) < 5 or not steps.any():
        return found
    samples = np.diff(time)  # Where some were lost, a step is rightly larger.
    samples = np.maximum(np.round(samples / np.median(samples)), 1)
    usual = np.quantile(abs(steps / samples[:, None])[steps != 0], 0.75)
    spikes = np.empty(steps.shape, np.float32)
    for side in (0, 1):  # one at a time, to save memory
        padded = np.pad(steps[:, side] / samples, 1, mode="reflect")
        before, speeds, after = padded[:-2], padded[1:-1], padded[2:]
        nearby = np.maximum(abs(before), abs(after))
        is_huge = abs(speeds) > 4 * np.maximum(nearby, usual) + _JITTER
        # One step back across most of the counter's range, in the middle of a drive.
        is_back = (speeds * before < 0) & (speeds * after < 0) & (abs(speeds) > nearby + _JITTER)
        is_across = abs(steps[:, side]) > np.ptp(counters[:, side]) / 2
        found[:, side] = is_huge | (is_back & is_across)
        spikes[:, side] = abs(speeds - speeds.clip(np.fmin(before, after), np.fmax(before, after)))
    # Unwrapping at the wrong value leaves a spike at every wrap, higher than any elsewhere.
    wraps = _wraps(counters, steps)
    wraps[[0, -1]] = False
    if wraps.any() and not is_wrap_known and np.median(spikes[wraps]) > spikes[~wraps].max() + 2:
        found |= wraps
    return found


def overruns(counters: Floats, steps: Floats) -> Mask:
    """Mark where a wheel gets too fast for its counter, and so seems to reverse at full speed."""
    modulus = abs(steps - np.diff(counters, axis=0)).max(initial=0)
    limit = 0.8 * modulus if modulus > 1 else np.inf
    return abs(np.diff(steps, axis=0, prepend=steps[:1])) > limit


def kind_of_counts(
    values: Floats, steps: Floats, is_jump: Mask, truth: Floats | None
) -> tuple[str | None, bool]:
    """Return "per_sample", "cumulative" or None for two columns of ticks, and whether it is sure.

    Speeds jitter and keep coming back. Counters run on smoothly, and get somewhere.
    """
    if not values.any():
        return "per_sample", True
    is_small = bool(abs(values).max() < _SMALL)
    has_wrapped = _wraps(values, steps).any()
    steps = np.where(is_jump, 0, steps) if is_jump.any() else steps
    if truth is not None:
        as_speeds, as_counters = _misfit(values[1:], truth), _misfit(steps, truth)
        if min(as_speeds, as_counters) < min(0.2, max(as_speeds, as_counters) / 4):
            return "per_sample" if as_speeds < as_counters else "cumulative", True
    if is_small and not values[0].any() and is_jump[:1].any():
        # From rest to full speed, unless the first reading is a glitch and the others run on.
        return "per_sample", not (steps[1:].all() and _onward_share(steps) > 0.9)
    moving = np.flatnonzero(steps.any(axis=1))
    if len(moving) < 2:  # One speed throughout, or a robot that never moved?
        return "per_sample" if is_small else None, len(values) > 2

    extent = np.ptp(np.cumsum(np.vstack([[0, 0], steps]), axis=0), axis=0).max()
    reach = extent / np.quantile(abs(steps[steps != 0]), 0.99)  # In samples at top speed.
    onward, smooth = _onward_share(steps), _smoothness(steps)
    if len(moving) < len(steps) / 10 and reach < 10 and is_small:  # A few speeds, each held.
        return "per_sample", True
    is_busy = moving[-1] - moving[0] >= len(steps) / 2
    if (onward > 0.5 and reach > 30) or (
        onward > 0.7 and is_busy and reach > min(len(steps) / 3, 5)
    ):
        return "cumulative", True
    if has_wrapped and (smooth > 0.7 or not is_small):
        return "cumulative" if smooth > -0.2 else None, True
    if smooth > 0.7 and reach > 10 and extent > _SMALL:
        return "cumulative", bool(reach > 30 or is_jump.any())
    ends_at_rest = abs(values[-1]).max() <= extent / 20
    if reach < 10 or (reach < 30 and smooth < (0.7 if ends_at_rest else -0.1)):
        return "per_sample", True
    return "per_sample" if is_small else None, False


def _onward_share(steps: Floats) -> float:
    """Return 1 for counters that only ever run one way, and 0 for those that come back."""
    # On the spot the wheels' sum stands still, and on a straight line their difference does.
    courses = [(1, 0), (0, 1), (1, 1), (-1, 1)]
    lengths = np.array([abs(steps @ course).sum() for course in courses])
    return (abs(courses @ steps.sum(axis=0)) / np.maximum(lengths, lengths.max() / 2)).max()


def _smoothness(steps: Floats) -> float:
    """Return how well a step predicts the next: about -0.5 for jitter, and 1 at best."""
    changes = [column[column != 0] for column in steps.T]
    return sum(c[1:] @ c[:-1] for c in changes) / sum(c[1:] @ c[1:] + 1e-9 for c in changes)


def _misfit(ticks: Floats, truth: Floats) -> float:
    """Return 0 if the ticks are in proportion to the distances truly driven, and at worst 1."""
    rows = np.flatnonzero(np.isfinite(truth).all(axis=1))
    rows = rows[:: len(rows) // 100 + 1]
    driven = np.linalg.norm(np.diff(truth[rows, :2], axis=0), axis=1)
    counted = abs(np.diff(np.cumsum(np.append(0, ticks.sum(axis=1)))[rows]))
    if len(rows) < 4 or not driven.any() or not counted.any():
        return 1.0
    cosine = driven @ counted / np.linalg.norm(driven) / np.linalg.norm(counted)
    return float(np.sqrt(max(1 - cosine**2, 1e-4)))
