"""A mechanism's forward kinematics, fitted to the one thing known of the world: a square rim.

The tip's place (u, v) in the tray is a smooth function of a map's point x, which a cubic follows
closely. With m(x) the ten monomials up to the third degree, and 10 x 2 coefficients C:

    (u, v) = m(x) C,    and on the rim    r = max(|u|, |v|) - 1 = 0

The fit alternates, as ICP does. It assigns each point of the outline to the nearest side, and then
solves for the C that puts it there, by weighted least squares with a penalty Λ on leaving
the start c₀:

    (MᵀWM + Λ) c = MᵀW (±1) + Λ c₀,    once for u and once for v

No corner has to be found, so it may be blunt, or lie in a wall.
"""

from typing import NamedTuple

import numpy as np

from labkit.geometry import Floats, rotate

# Lengths are in half sides of the tray, so that the rim lies at ±1.
DEGREE = 3  # of the polynomial; a quadratic cannot follow an arm that is nearly stretched out
PENALTY = np.repeat([1e-4, 1e-4, 1e-4, 1e-3], [1, 2, 3, 4])  # Λ by degree: bend only where needed
TOLERANCES = np.geomspace(0.3, 0.04, 20)  # one for each step: from a rough outline to about a cell
STARTS = np.radians(np.arange(0, 90, 15))  # turns of the square, which repeats after 90°


class RimFit(NamedTuple):
    """A polynomial that takes a map to the tray. The least `cost` fits best."""

    cost: float
    coefficients: Floats

    def __call__(self, points: Floats) -> Floats:
        """Return (u, v) for each row of the map's points."""
        return monomials(points, DEGREE) @ self.coefficients


def monomials(points: Floats, degree: int) -> Floats:
    """Return 1, x, y, x², xy, y² and so on up to `degree`, in a row for each point (x, y).

    >>> monomials(np.array([[2, 3]]), 2)
    array([[1, 2, 3, 4, 6, 9]])
    """
    x, y = (np.vander(values, degree + 1, increasing=True) for values in points.T)
    return np.column_stack([x[:, n - q] * y[:, q] for n in range(degree + 1) for q in range(n + 1)])


def fit_rim(points: Floats) -> RimFit:
    """Fit the square to an outline, given as rows (x, y) that are centred and unstretched."""
    terms = monomials(points, DEGREE)
    return min((_fit_from(angle, terms) for angle in STARTS), key=lambda fit: fit.cost)


def _fit_from(angle: float, terms: Floats) -> RimFit:
    start = np.zeros((terms.shape[1], 2))
    start[1:3] = rotate(np.eye(2), angle)
    coefficients = start.copy()
    for tolerance in TOLERANCES:
        places = terms @ coefficients
        residuals, side = abs(places).max(axis=1) - 1, abs(places).argmax(axis=1)
        weights = _discount(residuals, tolerance) ** 2 / len(terms)
        # Stiff at first, so that the square finds the outline before it bends to it.
        penalty = np.diag(PENALTY) * (tolerance / TOLERANCES[-1]) ** 2
        for axis in 0, 1:
            weighted = terms.T * (weights * (side == axis))
            target = weighted @ np.sign(places[:, axis]) + penalty @ start[:, axis]
            coefficients[:, axis] = np.linalg.solve(weighted @ terms + penalty, target)
    residuals = abs(terms @ coefficients).max(axis=1) - 1
    misfit = np.mean(residuals**2 * _discount(residuals, TOLERANCES[-1]))
    return RimFit(misfit + (PENALTY @ (coefficients - start) ** 2).sum(), coefficients)


def _discount(residuals: Floats, tolerance: float) -> Floats:
    """Return Geman and McClure's factor, but only for points inside the square.

    Those may belong to a wall that grows from the rim. Nothing can lie outside it.
    """
    return 1 / (1 + (np.minimum(residuals, 0) / tolerance) ** 2)
