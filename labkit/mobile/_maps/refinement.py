"""Point-to-line refinement of a pose, and what the walls leave undetermined."""

import numpy as np
from scipy.spatial import cKDTree

from labkit.geometry import Floats, wrap
from labkit.mobile._maps.surface import REACH, Points, Walls, dot

SCALES = (0.15, 0.05, 0.03, 0.03, 0.03, 0.03, 0.03)  # m off a wall at which a point counts half
DAMPING = 0.1 * np.eye(3)  # holds still whatever no wall determines
BLIND = 1.0  # with fewer points than this facing a direction, the walls say nothing about it


class Refiner:
    """Pairs the points of scan b with the nearest walls of a."""

    def __init__(self, a: Walls, b: Walls) -> None:
        self._a, self._b = a, b
        self._tree = cKDTree(_rows(a.points), balanced_tree=False, compact_nodes=False)

    def refine(self, poses: Floats) -> Floats:
        """Move each pose (K x 3) until b's points lie on a's walls, by Gauss-Newton steps."""
        poses = poses.copy()
        for scale in SCALES:
            errors, weights, normals_a, normals_b, arms = self._pair(poses, scale)
            slopes = _slopes((normals_a + normals_b) / 2, arms)
            weighted = slopes * weights[:, None]
            step = np.linalg.solve(weighted @ slopes.mT + DAMPING, weighted @ errors[..., None])
            poses -= step[..., 0]
            if scale < SCALES[0] and np.abs(step).max() < 2e-3:
                break
        return poses

    def firmness(self, pose: Floats) -> tuple[float, Floats | None]:
        """Count the points that resist the easiest motion; find the blind direction, if any."""
        _, weights, normals_a, normals_b, arms = self._pair(pose[None], 0.1)
        # Noise tilts the normals of a bare corridor, which would look like support along it. The
        # scans' difference holds as much noise as their mean does, so take it off, with a margin.
        mean, noise = (_slopes((normals_a + k * normals_b) / 2, arms)[0] for k in (1, -1))
        # m @ support @ m points resist a unit motion m.
        support = (mean * weights) @ mean.T - 2 * (noise * weights) @ noise.T
        counts, directions = np.linalg.eigh(support[:2, :2])
        weakest = directions[:, 0] * np.copysign(1, directions[0, 0])
        # A turn of one radian moves a wall a metre away as much as a shift of one metre does.
        least = max(float(np.linalg.eigvalsh(support)[0]), 0.0)
        return least, weakest if counts[0] < BLIND <= counts[1] else None

    def _pair(self, poses: Floats, scale: float) -> tuple[Floats, Floats, Points, Points, Points]:
        """For each pose and point of b (K x N), return its distance off the nearest wall, its
        weight, that wall's normal, its own normal, and its offset from b's laser."""
        a, b = self._a, self._b
        turn = np.exp(1j * poses[:, 2:])
        arms = b.points * turn
        points = arms + (poses[:, :1] + 1j * poses[:, 1:2])
        _, nearest = self._tree.query(_rows(points), distance_upper_bound=2 * REACH)
        found = nearest < len(a.points)
        nearest *= found
        normals_a, normals_b = a.normals[nearest], b.normals * turn
        errors = dot(points - a.points[nearest], normals_a + normals_b) / 2
        paired = found & (dot(normals_a, normals_b) > 0.8)
        weights = paired * np.sqrt(a.flatness[nearest] * b.flatness) / (1 + (errors / scale) ** 2)
        return errors, weights, normals_a, normals_b, arms


def hold(pose: Floats, blind: Floats | None, expected: Floats) -> Floats:
    """Return the pose, but as `expected` along a blind direction, where it only follows noise."""
    correction = 0 if blind is None else blind * (blind @ (expected - pose)[:2])
    return np.append(pose[:2] + correction, wrap(pose[2]))


def _slopes(normals: Points, arms: Points) -> Floats:
    """Return how each point's distance off its wall changes with x, y and theta (K x 3 x N)."""
    return np.array([normals.real, normals.imag, (normals * arms.conj()).imag]).swapaxes(0, 1)


def _rows(points: Points) -> Floats:
    return points.view(np.float64).reshape(*points.shape, 2)
