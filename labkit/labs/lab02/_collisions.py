"""Where the arm touches round posts."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labkit.geometry import Floats, Mask
from labkit.mechanisms import TwoLinkArm

ARM = TwoLinkArm()


def link_distance(
    point: ArrayLike, a: ArrayLike, b: ArrayLike, *, low: float = 0, high: float = 1
) -> Any:
    """Return the distance to the nearest a + t (b - a), for t between `low` and `high`."""
    link, offset = np.subtract(b, a), np.subtract(point, a)
    t = np.sum(offset * link, axis=-1, keepdims=True) / np.sum(link**2, axis=-1, keepdims=True)
    return np.linalg.norm(offset - np.clip(t, low, high) * link, axis=-1)


def clearance(posts: Floats, angles: Floats, arm: TwoLinkArm = ARM) -> Floats:
    """Return the least gap between arm and posts in each pose. It is negative inside a post."""
    joints = arm.joints(angles)[..., None, :]
    gaps = link_distance(posts[:, :2], joints[..., :2, :, :], joints[..., 1:, :, :]) - posts[:, 2]
    return gaps.min(axis=(-2, -1), initial=np.inf)


def map_poses(n: int) -> Floats:
    """Return the pose that each cell of a map stands for, with shape (n, n, 2)."""
    return np.moveaxis(np.indices((n, n)), 0, -1) * 2 * np.pi / n


def obstacle_map(posts: Floats, l1: float, l2: float, n: int) -> Mask:
    """Return whether the arm touches a post, for n by n poses."""
    return clearance(np.reshape(posts, (-1, 3)), map_poses(n), TwoLinkArm(l1, l2)) <= 0
