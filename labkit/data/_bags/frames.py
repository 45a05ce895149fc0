"""The tree of coordinate frames in a ROS bag, and where a frame was at a given time."""

from collections import defaultdict

import numpy as np
from scipy.spatial.transform import Rotation, Slerp

from labkit.geometry import Floats, Mask

LONGEST_HOLD = 0.25  # s, for which a moving frame's first or last pose will do
LONGEST_REST = 2.0  # s, the same if it stands still there
LONGEST_GAP = 1.0  # s, over which a moving frame's poses are interpolated
STILL = 1e-3  # m, or of a quaternion, between two samples


class Frames:
    """Links from child frames to their parents, each sampled once or many times."""

    def __init__(self) -> None:
        self._samples: dict[str, dict[float, list[float]]] = defaultdict(dict)
        self._parents: dict[str, str] = {}

    def add(self, parent: str, child: str, time: float, pose: list[float]) -> None:
        """Note the child's pose, as x, y, z and a quaternion. Samples that are none are ignored."""
        usable = all(abs(value) < 1e12 for value in pose) and max(map(abs, pose[3:])) > 1e-6
        if usable and parent != child and self._parents.setdefault(child, parent) == parent:
            self._samples[child][time] = pose

    def lineage(self, frame: str) -> list[str]:
        """Return the frame, its parent, and so on up to the root."""
        frames = [frame]
        while (parent := self._parents.get(frames[-1])) is not None and parent not in frames:
            frames.append(parent)
        return frames

    def locate(self, frame: str, reference: str, times: Floats) -> Floats | None:
        """Return the frame's poses (N x 4 x 4) in the reference, or None if nothing links them."""
        ours, theirs = self.lineage(frame), self.lineage(reference)
        shared = next((name for name in ours if name in theirs), None)
        if shared is None:
            return None
        poses = np.tile(np.eye(4), (len(times), 1, 1))
        for child in ours[: ours.index(shared)]:
            poses = self._link(child, times) @ poses
        for child in reversed(theirs[: theirs.index(shared)]):
            poses = np.linalg.inv(self._link(child, times)) @ poses
        return poses

    def lapses(self, child: str, times: Floats) -> dict[str, Mask]:
        """Mark the times for which a moving frame's samples say nothing, by where they lie."""
        stamps = np.array(sorted(self._samples[child]))
        if not len(stamps):
            return {}
        samples = np.array([self._samples[child][stamp] for stamp in stamps])
        intervals = np.diff(stamps) if len(stamps) > 1 else np.zeros(1)
        moves = abs(np.diff(samples, axis=0)).max(axis=1) > STILL if len(stamps) > 1 else [False]
        period = np.median(intervals)
        first, last = np.where(
            np.take(moves, [0, -1]), max(LONGEST_HOLD, 0.75 * period), LONGEST_REST
        )
        is_gap = np.r_[False, (intervals > max(LONGEST_GAP, 5 * period)) & moves, False]
        to_nearest = np.interp(times, stamps, np.arange(len(stamps))).round().astype(int)
        is_far = abs(times - stamps[to_nearest]) > LONGEST_HOLD
        return {
            "before the first": times < stamps[0] - first,
            "in a gap of the": is_gap[np.searchsorted(stamps, times)] & is_far,
            "after the last": times > stamps[-1] + last,
        }

    def _link(self, child: str, times: Floats) -> Floats:
        """Interpolate between the samples, and hold the first and last beyond them."""
        stamps = sorted(self._samples[child])
        samples = np.array([self._samples[child][stamp] for stamp in stamps])
        turns = Rotation.from_quat(samples[:, 3:])
        if len(stamps) > 1:
            turns = Slerp(stamps, turns)(times.clip(stamps[0], stamps[-1]))
        poses = np.tile(np.eye(4), (len(times), 1, 1))
        poses[:, :3, :3] = turns.as_matrix()
        for axis in range(3):
            poses[:, axis, 3] = np.interp(times, stamps, samples[:, axis])
        return poses
