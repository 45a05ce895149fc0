"""Refine a pose by point-to-line ICP (iterative closest points), and find what it leaves open.

The pose (t, theta) places each point p of scan b at R p + t. The nearest point of scan a is q,
and the wall there has the normal n. The residual is the distance off that wall:

    r = n · (R p + t - q)                 J = dr / d(x, y, theta) = (n_x, n_y, R p x n)

One Gauss-Newton step towards the least sum of w r² solves the normal equations

    (Jᵀ W J + damping) step = -Jᵀ W r

and then the points are paired afresh. The weights are Cauchy's, w = 1 / (1 + (r / scale)²), so
that a passer-by hardly pulls. See Censi, "An ICP variant using a point-to-line metric" (2008).
"""

import math
from typing import NamedTuple

import numpy as np

from labkit.geometry import Floats, wrap
from labkit.mobile._maps.nearest import nearest_finder
from labkit.mobile._maps.surface import (
    MAX_SLIDE,
    SAME_FACING,
    Points,
    Walls,
    cross,
    dot,
    rotation_and_shift,
)

# m: Cauchy's scale in each step. It starts at a guess's error, and ends near a laser's noise.
SCALES = (0.15, 0.05, 0.03, 0.03, 0.03, 0.03, 0.03)
CONVERGED = 2e-3  # m and rad: a step well below what the noise allows
DAMPING = 0.1 * np.eye(3)  # points: a tenth of one holds still whatever no wall determines
SUPPORT_SCALE = 0.1  # m: Cauchy's scale for counting support, wide enough for unrefined poses
NOISE_MARGIN = 2  # times the support that noise alone would seem to give is taken off
BLIND = 1.0  # points: with fewer facing a direction, the walls say nothing about it


class Pairs(NamedTuple):
    """Each point of b with its nearest wall of a, in a's frame. All are N, or K x N for K poses."""

    residuals: Floats  # r (m)
    weights: Floats  # w
    normals: Points  # n: the mean of both scans' normals, which is fairer to curves and noise
    normal_noise: Points  # half their difference
    levers: Points  # R p (m)


class Support(NamedTuple):
    """How firmly the walls hold a pose: m @ matrix @ m points resist the unit motion m.

    The matrix is Jᵀ W J, the information about (x, y, theta), counted in points.
    """

    matrix: Floats

    @property
    def least(self) -> float:
        """The points that resist the easiest motion, with a radian counted as a metre."""
        return max(float(np.linalg.eigvalsh(self.matrix)[0]), 0.0)

    @property
    def blind_direction(self) -> Floats | None:
        """The unit vector along which alone the pose can slide freely, if there is one."""
        (xx, xy), (_, yy) = self.matrix[:2, :2].tolist()
        mean, radius = (xx + yy) / 2, math.hypot((xx - yy) / 2, xy)  # eigenvalues: mean ± radius
        if not mean - radius < BLIND <= mean + radius:
            return None
        weakest = math.atan2(-2 * xy, yy - xx) / 2
        return np.array([math.cos(weakest), math.sin(weakest)])


class Refiner:
    """Fits the walls of scan b to the walls a.

    >>> from labkit.mobile import ROOMS, Scan, Surface
    >>> angles = np.radians(np.arange(-90, 91))
    >>> poses = (1.0, 1.0, 0.0), (1.1, 0.9, 0.05)
    >>> a, b = (Surface(Scan(ROOMS["attic"].ranges(pose, angles), angles)) for pose in poses)
    >>> Refiner(a, b).refine(np.zeros(3)).round(2)
    array([ 0.1 , -0.1 ,  0.05])
    """

    def __init__(self, a: Walls, b: Walls) -> None:
        self._a, self._b = a, b
        self._nearest = nearest_finder(a.points, MAX_SLIDE)

    def refine(self, poses: Floats) -> Floats:
        """Move a rough pose of b in a's frame, or K of them, until b's points lie on a's walls."""
        for scale in SCALES:
            residuals, weights, normals, _, levers = self._pair(poses, scale)
            jacobian = _jacobian(normals, levers)
            weighted = jacobian.mT * weights[..., None, :]
            hessian = weighted @ jacobian + DAMPING
            gradient = weighted @ residuals[..., None]
            step = -np.linalg.solve(hessian, gradient)[..., 0]
            poses = poses + step
            if scale < SCALES[0] and np.abs(step).max() < CONVERGED:
                break
        return poses

    def support(self, pose: Floats) -> Support:
        """Count the points that hold b at this pose."""
        _, weights, normals, normal_noise, levers = self._pair(pose, SUPPORT_SCALE)
        # Noise tilts the normals of a bare corridor, which would look like support along it. The
        # scans' difference holds as much noise as their mean does, so it says what to take off.
        jacobian, noise = _jacobian(normals, levers), _jacobian(normal_noise, levers)
        return Support(jacobian.T * weights @ jacobian - NOISE_MARGIN * (noise.T * weights @ noise))

    def _pair(self, poses: Floats, scale: float) -> Pairs:
        a, b = self._a, self._b
        rotation, shift = rotation_and_shift(poses)
        levers = b.points * rotation
        points = levers + shift
        nearest = self._nearest(points)
        offsets = points - a.points[nearest]
        normals_a, normals_b = a.normals[nearest], b.normals * rotation
        normals = (normals_a + normals_b) * 0.5
        residuals = dot(normals, offsets)
        same_wall = (np.abs(offsets) < MAX_SLIDE) & (dot(normals_a, normals_b) > SAME_FACING)
        flatness = np.sqrt(a.flatness[nearest] * b.flatness)
        weights = same_wall * flatness / (1 + (residuals / scale) ** 2)
        return Pairs(residuals, weights, normals, normals_a - normals, levers)


def pin_blind(pose: Floats, blind: Floats | None, expected: Floats) -> Floats:
    """Return the pose, but as `expected` along a blind direction, where it only follows noise."""
    pose = np.array([pose[0], pose[1], wrap(pose[2])])
    if blind is not None:
        pose[:2] += blind * (blind @ (expected - pose)[:2])
    return pose


def _jacobian(normals: Points, levers: Points) -> Floats:
    """Return how each residual changes with x, y and theta (N x 3, or K x N x 3)."""
    jacobian = np.empty((*normals.shape, 3))
    jacobian[..., 0] = normals.real
    jacobian[..., 1] = normals.imag
    jacobian[..., 2] = cross(levers, normals)
    return jacobian
