"""What a robot's two encoders counted, and where the robot really was."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labkit._errors import InputError, finite_array, require_choice
from labkit.geometry import Floats


@dataclass(frozen=True, eq=False, repr=False)
class WheelLog:
    """N samples: `time` (s), and the ticks that each wheel made since the sample before.

    `truth` is None, or N poses from an outside measurement, with NaN where there was none.
    If the `unit` is "m" or "rad", that is the size of a tick: a drive for such a log has its
    wheels' circumference, or 2π, as its `ticks_per_turn`.

    >>> WheelLog(time=[0, 0.1, 0.2], left=[0, 10, 10], right=[0, 12, 12])
    <WheelLog: 3 samples over 0.2 s, without ground truth>
    """

    time: Floats
    left: NDArray[Any]
    right: NDArray[Any]
    truth: Floats | None = None
    name: str = field(default="", kw_only=True)
    unit: str = field(default="ticks", kw_only=True)

    def __post_init__(self) -> None:
        require_choice("unit", self.unit, ["ticks", "m", "rad"])
        columns = {key: finite_array(key, getattr(self, key)) for key in ("time", "left", "right")}
        shapes = [values.shape for values in columns.values()]
        if len(set(shapes)) > 1 or len(shapes[0]) != 1 or shapes[0] == (0,):
            raise InputError(
                f"time, left and right must be equally long lists, but their shapes are {shapes}."
            )
        for key, values in columns.items():
            is_whole = key != "time" and np.all((values % 1 == 0) & (abs(values) < 2**53))
            object.__setattr__(self, key, values.astype(np.int64) if is_whole else values)
        if self.truth is not None:
            object.__setattr__(self, "truth", _checked_truth(self.truth, len(self)))

    def __len__(self) -> int:
        return len(self.time)

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        unit = "" if self.unit == "ticks" else f" in {self.unit}"
        return (
            f"<WheelLog{name}: {len(self)} samples{unit} over {np.ptp(self.time):.1f} s, "
            f"{'without' if self.truth is None else 'with'} ground truth>"
        )


def tracked(log: WheelLog) -> tuple[NDArray[np.intp], Floats]:
    """Return the numbers of the samples that have a true pose, and those poses."""
    if log.truth is not None:
        rows = np.flatnonzero(np.isfinite(log.truth).all(axis=1))
        return rows, log.truth[rows]
    return np.empty(0, np.intp), np.empty((0, 3))


def _checked_truth(truth: Any, samples: int) -> Floats:
    try:
        poses = np.asarray(truth, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"truth must be poses or None, but it is {truth!r:.80}.") from None
    if poses.shape != (samples, 3):
        raise InputError(f"truth must be {samples} rows of 3, but its shape is {poses.shape}.")
    return poses
