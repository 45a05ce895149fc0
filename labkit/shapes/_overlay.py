"""Registration of one map on another, by the method of Lucas and Kanade.

A linkage bends a maze as well as stretching it, so the warp W that takes a point x = (x, y) of map
a to map b is a turn R after a polynomial of second degree, with 2 x 6 parameters P:

    W(x; P) = R(angle) (x + P m(x)),    m(x) = (1, x, y, x², xy, y²)

With A and B the blurred free space of the two maps, and p the 12 parameters in a row, the fit is

    minimise  mean over x of (A(x) - B(W(x; P)))²  +  λ |p|²

Write r for the residuals in that bracket, and J for the slope of B(W) by p. A Gauss-Newton step is

    (JᵀJ + λ I) Δp = Jᵀ r - λ p

Near the optimum B(W) looks like A, so J is taken from A's gradient, and is computed only once.
The warp is too stiff to move one island without the rest, so different mazes stay different.
"""

from typing import NamedTuple

import numpy as np

from labkit.geometry import Floats, rotate
from labkit.shapes._outline import REACH, Outlined

# Lengths are in spreads: standard deviations of a map's outline. The tray is 3.5 of them wide.
SAMPLES = 56  # along each axis: one for every 1.5 cells of the kit's map
BLUR = 0.07  # spreads, about one cell: it gives a wall's edge a gradient to follow
REGULARISATION = 0.01  # λ, per spread²: holds at zero the parameters that no wall determines
ITERATIONS = 12  # each moves a wall by about the blur, so together by up to a quarter of the tray


class Fit(NamedTuple):
    """The outcome of a registration. Fits sort by their score."""

    score: float
    """The correlation of the two maps' walls, from -1 to 1."""
    angle: float
    """The turn of a onto b in radians, including what the polynomial has added."""


class Overlay:
    """Map `a`, the template, and map `b`, ready to be registered from any starting angle.

    >>> from labkit.mechanisms import MAZES, free_cells
    >>> from labkit.shapes._outline import outline
    >>> visited = free_cells(MAZES["islands"])
    >>> fit = Overlay(outline(visited), outline(np.rot90(visited))).fit(np.radians(85))
    >>> round(fit.score, 1), round(np.degrees(fit.angle))
    (1.0, 90)
    """

    def __init__(self, a: Outlined, b: Outlined) -> None:
        axis = np.linspace(-REACH, REACH, SAMPLES)
        x, y = (values.ravel() for values in np.meshgrid(axis, axis, indexing="ij"))
        self._points = np.column_stack([x, y])
        self._monomials = np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y])

        self._free_a, self._inside_a, self._walls_a = (
            a.sample(a.blurred(mask, BLUR), self._points) for mask in (a.free, a.inside, a.walls)
        )
        self._sample_b = b.sample
        self._free_b, self._inside_b, self._walls_b = (
            b.blurred(mask, BLUR) for mask in (b.free, b.inside, b.walls)
        )

        # The chain rule: a row of J is ∂A/∂x times each monomial, and then ∂A/∂y times each.
        # Dividing J and r by SAMPLES turns their sums over SAMPLES² points into means.
        gradient = np.gradient(self._free_a.reshape(SAMPLES, SAMPLES), axis, axis)
        self._jacobian = np.hstack([g.reshape(-1, 1) * self._monomials for g in gradient]) / SAMPLES
        self._hessian = self._jacobian.T @ self._jacobian + REGULARISATION * np.eye(12)

    def fit(self, angle: float) -> Fit:
        """Register the maps by Gauss-Newton steps from P = 0, and return their `Fit`.

        `angle` is a first guess of the turn of a onto b, in radians from axis i towards axis j.
        The steps find the nearest optimum, so the guess must make the walls overlap.
        """
        parameters = np.zeros((2, 6))
        for _ in range(ITERATIONS):
            warped = self._warp(angle, parameters)
            residuals = (self._free_a - self._sample_b(self._free_b, warped)) / SAMPLES
            descent = self._jacobian.T @ residuals - REGULARISATION * parameters.ravel()
            parameters += np.linalg.solve(self._hessian, descent).reshape(2, 6)
        score = self._correlation(self._warp(angle, parameters))
        return Fit(score, float(angle + nearest_rotation(np.eye(2) + parameters[:, 1:3])))

    def _warp(self, angle: float, parameters: Floats) -> Floats:
        """Return W(x; P) at every sample point."""
        return rotate(self._points + self._monomials @ parameters.T, angle)

    def _correlation(self, warped: Floats) -> float:
        """Return Pearson's correlation of the walls. The rim is left out: every maze has it."""
        within = np.maximum(self._inside_a, self._sample_b(self._inside_b, warped)) > 0.5
        walls_a, walls_b = self._walls_a[within], self._sample_b(self._walls_b, warped)[within]
        with np.errstate(invalid="ignore"):  # Where a map shows no wall, it is 0 / 0.
            return float(np.nan_to_num(np.corrcoef(walls_a, walls_b)[0, 1]))


def nearest_rotation(matrix: Floats) -> float:
    """Return the angle, in radians, of the rotation in a 2 x 2 matrix's polar decomposition.

    >>> round(np.degrees(nearest_rotation(np.array([[0.0, -3.0], [2.0, 0.0]]))))
    90
    """
    (xx, xy), (yx, yy) = matrix
    return float(np.arctan2(yx - xy, xx + yy))
