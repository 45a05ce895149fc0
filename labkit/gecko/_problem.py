"""One step as an optimisation problem, with its derivatives, for a batch of poses at once.

The eleven unknowns are the five angles and the heading, in radians, then the five lengths as
multiples of their nominal values, so that all are of similar size. The position is no unknown: it
follows from the first held foot. Each further held foot adds two equations, one per coordinate:
its slip must be zero.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from labkit.gecko._pose import CHORD_FACTORS, CHORD_OFFSET, FOOT_FACTORS, ROUTES, Model, Points
from labkit.geometry import Floats, Mask

MAX_STRETCH = 0.1  # of the nominal length
MAX_DEVIATION = 100.0  # degrees from the reference angle
_SPARE_STRETCH = 1e-8  # leaves room to search when held legs are straight and fully stretched
_LEAST_HALF_ANGLE = 1e-5  # radians: keeps a straight limb off the 0/0 in sin(h) / h

UNKNOWNS = 11
ANGLES, HEADING, LENGTHS = slice(0, 5), 5, slice(6, 11)

# Each limb's angle, length and chord direction, as linear functions of the unknowns.
_ANGLE, _LENGTH = np.eye(UNKNOWNS)[ANGLES], np.eye(UNKNOWNS)[LENGTHS]
_DIRECTION, _DIRECTION_OFFSET = np.pad(CHORD_FACTORS, ((0, 0), (0, 5))), np.radians(CHORD_OFFSET)

# The stress compares 14 linear functions of the unknowns with their targets, in three norms.
TERMS = np.vstack([_ANGLE, _LENGTH, np.pad(FOOT_FACTORS, ((0, 0), (0, 5)))])
_BEND, _STRETCH, _TWIST = slice(0, 5), slice(5, 10), slice(10, 14)
NORMS = np.repeat(np.eye(3), [5, 5, 4], axis=1)  # 1 where a term belongs to a norm
# The first ten terms, bend and stretch, must also stay within HALF_RANGE of their targets.
BOUNDED = 10
HALF_RANGE = np.repeat([np.radians(MAX_DEVIATION), MAX_STRETCH + _SPARE_STRETCH], 5)


def _symmetric_product(a: Floats, b: Floats) -> Floats:
    """Return a bᵀ + b aᵀ for each limb, flattened."""
    product = a[:, :, None] * b[:, None, :]
    return (product + product.transpose(0, 2, 1)).reshape(5, -1)


# The chain rule, from derivatives by a limb's angle, length and direction to the unknowns.
_CHAIN_FIRST = np.vstack([_ANGLE, _LENGTH, _DIRECTION])
_CHAIN_SECOND = np.vstack(
    [
        _symmetric_product(_ANGLE, _ANGLE) / 2,
        _symmetric_product(_ANGLE, _LENGTH),
        _symmetric_product(_ANGLE, _DIRECTION),
        _symmetric_product(_LENGTH, _DIRECTION),
        _symmetric_product(_DIRECTION, _DIRECTION) / 2,
    ]
)


@dataclass
class Problem:
    """Minimise the sum of three norms of `weights * (TERMS @ unknowns - targets)`.

    The chords, added up along each of `routes`, must equal `spans`: the ways from the first held
    foot to the others, in legs. The first axis of every array runs over the batch.
    """

    weights: Floats  # (batch, 14)
    targets: Floats  # (batch, 14)
    routes: Floats  # (batch, held - 1, 5)
    spans: Points  # (batch, held - 1)

    @classmethod
    def of(cls, previous: Floats, reference: Floats, held: Mask, model: Model) -> "Problem":
        """Set up steps that all hold equally many feet. The reference is in radians."""
        count = len(previous)
        weights, targets = np.empty((count, len(TERMS))), np.ones((count, len(TERMS)))
        weights[:, _BEND] = np.degrees(model.angle_weight)  # from per degree to per radian
        weights[:, _STRETCH] = model.length_weight * model.lengths
        weights[:, _TWIST] = np.degrees(model.foot_weight) * held
        targets[:, _BEND] = reference
        targets[:, _TWIST] = previous @ TERMS[_TWIST].T
        to_feet = ROUTES[np.nonzero(held)[1].reshape(count, -1)] * model.lengths / model.leg
        routes = to_feet[:, 1:] - to_feet[:, :1]
        return cls(weights, targets, routes, _add_up(routes, _chords(previous)))

    def __getitem__(self, rows: Any) -> "Problem":
        return Problem(self.weights[rows], self.targets[rows], self.routes[rows], self.spans[rows])

    def errors(self, unknowns: Floats) -> Floats:
        """Return the bend, the stretch and the twist, end to end and unweighted."""
        return unknowns @ TERMS.T - self.targets

    def stress(self, unknowns: Floats) -> Floats:
        residuals = self.weights * self.errors(unknowns)
        return np.sqrt(residuals**2 @ NORMS.T).sum(axis=1)

    def slip(self, unknowns: Floats) -> Floats:
        """Return how far the held feet are from their places, as x and y of each in turn."""
        return (_add_up(self.routes, _chords(unknowns)) - self.spans).view(float)

    def relaxed(self) -> Floats:
        """Return the reference shape, turned so that its feet come nearest to their places."""
        unknowns = np.ones((len(self.targets), UNKNOWNS))
        unknowns[:, ANGLES], unknowns[:, HEADING] = self.targets[:, _BEND], 0
        # The mean twist settles the whole turns, and all of the heading if one foot is held.
        twist, held = -self.errors(unknowns)[:, _TWIST], self.weights[:, _TWIST]
        unknowns[:, HEADING] = (twist * held).sum(axis=1) / held.sum(axis=1)
        # The rotation that lays points a on points b with least squares is arg Σ b conj(a).
        spans = _add_up(self.routes, _chords(unknowns))
        unknowns[:, HEADING] += np.angle((self.spans * spans.conj()).sum(axis=1))
        return unknowns

    def slip_derivatives(
        self, unknowns: Floats, multipliers: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Return the slip, its Jacobian, and the Hessian of `multipliers @ slip`.

        The slip is a sum of chords L k(a) exp(i d), each from one limb's angle a, length L and
        direction d. Here k(a) = sin(h) / h with h = a / 2, and dk and ddk are its derivatives by a.
        """
        batch, length, h = len(unknowns), unknowns[:, LENGTHS], unknowns[:, ANGLES] / 2
        h = np.copysign(np.maximum(abs(h), _LEAST_HALF_ANGLE), h)
        k = np.sin(h) / h
        dk = (np.cos(h) - k) / (2 * h)
        ddk = -k / 4 - dk / h
        chord, d_chord = length * k, length * dk
        along = self.routes * _unit_chords(unknowns)[:, None]  # (batch, route, limb)
        slip = (_add_up(along, chord) - self.spans).view(float)

        by_angle, by_length = along * d_chord[:, None], along * k[:, None]
        by_direction = along * (1j * chord[:, None])
        first = np.concatenate([by_angle, by_length, by_direction], axis=2)
        x_and_y_rows = first.view(float).reshape(-1, len(_CHAIN_FIRST), 2).mT
        jacobian = x_and_y_rows.reshape(-1, len(_CHAIN_FIRST)) @ _CHAIN_FIRST

        # The multipliers are forces on the feet. Resolve them along and across each chord.
        force = (multipliers.view(complex).conj()[:, :, None] * along).sum(axis=1)
        axial, shear = force.real, -force.imag
        second = [  # by a and a, a and L, a and d, L and d, d and d
            axial * length * ddk,
            axial * dk,
            shear * d_chord,
            shear * k,
            -axial * chord,
        ]
        hessian = np.concatenate(second, axis=1) @ _CHAIN_SECOND
        return slip, jacobian.reshape(batch, -1, UNKNOWNS), hessian.reshape(batch, -1, UNKNOWNS)


def _unit_chords(unknowns: Floats) -> Points:
    return np.exp(1j * (unknowns @ _DIRECTION.T + _DIRECTION_OFFSET))


def _chords(unknowns: Floats) -> Points:
    shortening = np.sinc(unknowns[:, ANGLES] / (2 * np.pi))  # sin(h) / h
    return unknowns[:, LENGTHS] * shortening * _unit_chords(unknowns)


def _add_up(routes: Floats | Points, chords: Floats | Points) -> Points:
    return np.einsum("bri,bi->br", routes, chords)
