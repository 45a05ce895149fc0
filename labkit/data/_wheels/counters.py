"""What encoder counters and a logger's clock do wrong: wrapping, jumping and running backwards."""

import numpy as np

from labkit.geometry import Floats, Mask

_REGISTERS = (2**8, 2**16, 2**32)
_SMALL = 2000  # Ticks: plenty for one sample, and hardly anything for a whole drive.


def as_signed(values: Floats) -> Floats:
    """Undo a logger's printing of small negative numbers as unsigned ones.

    >>> as_signed(np.array([3, 0, 65534])).tolist()
    [3, 0, -2]
    """
    for size in _REGISTERS[1:]:
        signed = np.where(values >= size // 2, values - size, values)
        if values.min() >= 0 and values.max() < size and abs(signed).max() < _SMALL:
            return signed
    return values


def steps_of(counters: Floats, wrap: float | None = None) -> Floats:
    """Return the ticks between N readings of two counters (N x 2), signed or unsigned.

    A counter wraps at `wrap`, or else at the smallest register that holds all its readings.

    >>> steps_of(np.array([[250, 3], [255, 0], [4, 253]])).tolist()
    [[5, -3], [5, -3]]
    """
    steps = np.diff(counters, axis=0)
    low, high = counters.min(), counters.max()
    fitting = (n for n in _REGISTERS if (low >= 0 and high < n) or -n / 2 <= low <= high < n / 2)
    modulus = wrap or next(fitting, None)
    if modulus is None:
        return steps
    unwrapped = (steps + modulus // 2) % modulus - modulus // 2
    # Readings may fit a register by chance. If they did wrap, unwrapping makes them smoother.
    is_smoother = abs(np.diff(unwrapped, axis=0)).sum() < abs(np.diff(steps, axis=0)).sum()
    return unwrapped if wrap or is_smoother else steps


def jumps(counters: Floats, steps: Floats, time: Floats, *, is_wrap_known: bool) -> Mask:
    """Mark the steps that no wheel made: the counter was reset, or wraps at another value."""
    if len(steps) < 5 or not steps.any():
        return np.zeros(steps.shape, dtype=bool)
    intervals = np.diff(time)  # Where samples were lost, a step is rightly larger.
    speeds = steps / np.maximum(np.round(intervals / np.median(intervals)), 1)[:, None]
    padded = np.pad(speeds, [(1, 1), (0, 0)], mode="reflect")
    before, after = padded[:-2], padded[2:]
    nearby = np.maximum(abs(before), abs(after))
    usual = np.quantile(abs(speeds[speeds != 0]), 0.75)
    is_huge = abs(speeds) > 4 * np.maximum(nearby, usual) + 8
    # One step back across most of the counter's range, in the middle of a drive.
    is_reversal = (speeds * before < 0) & (speeds * after < 0) & (abs(speeds) > nearby + 8)
    found = is_huge | (is_reversal & (abs(steps) > np.ptp(counters, axis=0) / 2))
    # Unwrapping at the wrong value leaves a spike at every wrap, higher than any elsewhere.
    spikes = abs(speeds - np.clip(speeds, np.minimum(before, after), np.maximum(before, after)))
    wraps = steps != np.diff(counters, axis=0)
    wraps[[0, -1]] = False
    if wraps.any() and not is_wrap_known and np.median(spikes[wraps]) > spikes[~wraps].max() + 2:
        found |= wraps
    return found


def overruns(counters: Floats, steps: Floats) -> Mask:
    """Mark where a wheel gets too fast for its counter, and so seems to reverse at full speed."""
    modulus = abs(steps - np.diff(counters, axis=0)).max(initial=0)
    return abs(np.diff(steps, axis=0, prepend=steps[:1])) > (0.8 * modulus or np.inf)


def kind_of_counts(
    values: Floats, steps: Floats, is_jump: Mask, truth: Floats | None
) -> tuple[str | None, bool]:
    """Return "per_sample", "cumulative" or None for two columns of ticks, and whether it is sure.

    Speeds jitter and keep coming back. Counters run on smoothly, and get somewhere.
    """
    if not values.any():
        return "per_sample", True
    is_small = bool(abs(values).max() < _SMALL)
    has_wrapped = (steps != np.diff(values, axis=0)).any()
    steps = np.where(is_jump, 0, steps)
    if truth is not None:
        as_speeds, as_counters = _misfit(values[1:], truth), _misfit(steps, truth)
        if min(as_speeds, as_counters) < min(0.2, max(as_speeds, as_counters) / 4):
            return "per_sample" if as_speeds < as_counters else "cumulative", True
    if is_small and not values[0].any() and is_jump[:1].any():  # From rest to full speed.
        return "per_sample", True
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
    courses = np.column_stack([steps, steps.sum(axis=1), steps[:, 1] - steps[:, 0]])
    lengths = abs(courses).sum(axis=0)
    return (abs(courses.sum(axis=0)) / np.maximum(lengths, lengths.max() / 2)).max()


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


def steady_clock(stamps: Floats) -> Floats:
    """Return rising times. Stamps that repeat or run backwards are placed between their neighbours.

    >>> steady_clock(np.array([0.0, 1, 1, 3, 0, 5, 6])).tolist()
    [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]
    """
    time = stamps.copy()
    ahead = 1 + np.flatnonzero((time[1:-1] > time[2:]) & (time[2:] > time[:-2]))
    time[ahead] = time[ahead - 1]
    intervals = np.diff(time)
    usual = np.median(intervals[intervals > 0]) if (intervals > 0).any() else 1.0
    # A clock that does not catch up within a few samples was set back, or has wrapped.
    later = time[np.minimum(np.arange(len(intervals)) + 5, len(intervals))]
    is_reset = (intervals < 0) & (later < time[:-1])
    time[1:] += np.cumsum(np.where(is_reset, usual - intervals, 0))
    good = np.flatnonzero(np.append(True, time[1:] > np.maximum.accumulate(time)[:-1]))
    rows = np.arange(len(time))
    pace = (time[good[-1]] - time[0]) / good[-1] if good[-1] else usual
    return np.interp(rows, good, time[good]) + pace * np.maximum(rows - good[-1], 0)
