"""A primal-dual interior-point Newton method for the least stress, on many poses at once.

    minimise   ‖r₁‖ + ‖r₂‖ + ‖r₃‖     the residuals r_k = A_k x - b_k of bend, stretch and twist
    such that  c(x) = 0               held feet do not slip; J is the Jacobian of c
               s = B x + d ≥ 0        the slacks of the bounds on angles and lengths

A norm has a kink at zero, and that is where minima like to sit. So each is rounded off to
n_k = √(‖r_k‖² + μ²), the bounds become logarithmic barriers of strength μ, and μ shrinks towards
zero. With multipliers λ for the feet and z for the bounds, the Karush-Kuhn-Tucker conditions are

    Σ A_kᵀ u_k + Jᵀ λ - Bᵀ z = 0,     c = 0,     s z = μ,     n_k u_k = r_k.

The last makes each norm's gradient an unknown of its own, the dual u_k. Without it, Newton's
method overshoots the sharpening kinks: see Chan, Golub and Mulet, "A nonlinear primal-dual method
for total variation-based image restoration". Linearising the four conditions and eliminating the
new u and z leaves the KKT system, which every iteration solves:

    | H + ∇²(λ·c)   Jᵀ | | Δx |       | g |      g = Σ A_kᵀ r_k / n_k - Bᵀ (μ / s)
    |                  | |    |  = -  |   |
    |      J        0  | | λ⁺ |       | c |      H = Σ A_kᵀ (I - u_k r_kᵀ / n_k) A_k / n_k
                                                     + Bᵀ diag(z / s) B

The first axis of every array runs over the batch. The three r_k lie end to end in one row, as do
the u_k, and each n_k is repeated to match.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from labkit.gecko._problem import BOUNDED, HALF_RANGE, NORMS, TERMS, UNKNOWNS, Problem
from labkit.geometry import Floats, Mask

_FIRST_MU = 1.0  # in units of stress: round enough for Newton's method from any start
_LAST_MU = 1e-6  # The rounding then moves an angle by far less than a thousandth of a degree.
_FASTEST_SHRINK = 0.02  # of μ in one iteration, which takes four to get from first to last
_START_INSIDE = 0.9  # of a bound's half range: a barrier cannot start on its bound
_TO_BOUNDARY = 0.99  # of its value: the most that a slack or its multiplier may lose in a step
_LEAST_SLACK = 1e-15  # keeps a rounding error from making a slack zero or negative
_STALLED = 1e-6  # a step length below which the bounds are in the way for good

_SAME_NORM = NORMS.T @ NORMS  # `values @ _SAME_NORM` sums over each norm, and repeats the sum
_OUTER_PRODUCTS = (TERMS[:, :, None] * TERMS[:, None, :]).reshape(len(TERMS), -1)
_TERMS_BY_NORM = (NORMS.T[:, :, None] * TERMS[:, None, :]).reshape(len(TERMS), -1)
# The slacks, lower bounds first, are `_SLACK_ON_TARGET + errors @ _SLACK_SIGNS`.
_SLACK_ON_TARGET = np.tile(HALF_RANGE, 2)
_SLACK_SIGNS = np.hstack([np.eye(len(TERMS), BOUNDED), -np.eye(len(TERMS), BOUNDED)])


class Settings(NamedTuple):
    """How long to search. Steps are in the unknowns' units: radians, and nominal lengths."""

    max_iterations: int
    max_step: float
    tolerance: float  # a full step shorter than this, at the last μ, ends the search


FAST = Settings(max_iterations=30, max_step=0.5, tolerance=1e-5)  # Most poses need about 12.
# For poses that FAST gives up on: short steps, and room for the jitter of rounding errors.
CAUTIOUS = Settings(max_iterations=150, max_step=0.1, tolerance=1e-4)


@dataclass
class _Iterate:
    unknowns: Floats  # x
    duals: Floats  # u
    foot_multipliers: Floats  # λ
    bound_multipliers: Floats  # z
    mu: Floats

    def __getitem__(self, rows: Mask) -> "_Iterate":
        return _Iterate(**{name: array[rows] for name, array in vars(self).items()})


def minimise(problem: Problem, start: Floats, settings: Settings) -> tuple[Floats, Mask]:
    """Return the local minimum that each start leads to, and whether the search converged."""
    minima, converged = start.copy(), np.zeros(len(start), dtype=bool)
    rows, iterate = np.arange(len(start)), _first_iterate(problem, start)
    for _ in range(settings.max_iterations):
        at_last_mu = iterate.mu[:, 0] <= _LAST_MU
        step_size, step_length = _newton_step(problem, iterate, settings.max_step)
        done = at_last_mu & (step_size < settings.tolerance) & (step_length == 1)
        active = ~done & (step_length > _STALLED)
        if not active.all():  # Go on with a smaller batch.
            minima[rows[done]], converged[rows[done]] = iterate.unknowns[done], True
            if not active.any():
                break
            rows, problem, iterate = rows[active], problem[active], iterate[active]
    return minima, converged


def _first_iterate(problem: Problem, start: Floats) -> _Iterate:
    """Move the start strictly inside its bounds, and choose z so that s z = μ."""
    errors = problem.errors(start)[:, :BOUNDED]
    inside = errors.clip(-_START_INSIDE * HALF_RANGE, _START_INSIDE * HALF_RANGE)
    slacks = _SLACK_ON_TARGET + inside @ _SLACK_SIGNS[:BOUNDED]
    return _Iterate(
        unknowns=start + (inside - errors) @ TERMS[:BOUNDED],
        duals=np.zeros_like(problem.targets),
        foot_multipliers=np.zeros((len(start), 2 * problem.routes.shape[1])),
        bound_multipliers=_FIRST_MU / slacks,
        mu=np.full((len(start), 1), _FIRST_MU),
    )


def _newton_step(problem: Problem, iterate: _Iterate, max_step: float) -> tuple[Floats, Floats]:
    """Advance the iterate in place. Return the largest entry of Δx, and the fraction taken."""
    weights, mu, duals = problem.weights, iterate.mu, iterate.duals
    errors = problem.errors(iterate.unknowns)
    residuals = weights * errors
    norms = np.sqrt(residuals**2 @ _SAME_NORM + mu**2)
    slacks = np.maximum(_SLACK_ON_TARGET + errors @ _SLACK_SIGNS, _LEAST_SLACK)
    r_over_n, w_over_n = residuals / norms, weights / norms
    mu_over_s, z_over_s = mu / slacks, iterate.bound_multipliers / slacks

    # g and H. The rows of A are the weights w times TERMS, and those of B are ± TERMS.
    gradient = (weights * r_over_n - mu_over_s @ _SLACK_SIGNS.T) @ TERMS
    hessian = _diagonal_form(weights * w_over_n + z_over_s @ abs(_SLACK_SIGNS.T))
    hessian -= _sum_by_norm(w_over_n * duals).mT @ _sum_by_norm(weights * r_over_n)
    slip, jacobian, curvature = problem.slip_derivatives(iterate.unknowns, iterate.foot_multipliers)
    step, foot_multipliers = _solve_kkt(hessian, curvature, jacobian, gradient, slip)

    # Shorten the step so that no slack runs out, and no unknown moves by more than `max_step`.
    error_step = step @ TERMS.T
    slack_step = error_step @ _SLACK_SIGNS
    step_size = abs(step).max(axis=1, keepdims=True)
    overshoot = (slack_step / slacks).min(axis=1, keepdims=True) / -_TO_BOUNDARY
    step_length = 1 / np.maximum(np.maximum(overshoot, step_size / max_step), 1)
    iterate.unknowns += step_length * step
    iterate.foot_multipliers += step_length * (foot_multipliers - iterate.foot_multipliers)

    # The eliminated unknowns, kept to ‖u‖ ≤ 1 and z > 0:
    # u⁺ = r / n + (I - u rᵀ / n) Δr / n, and z⁺ = μ / s - (z / s) Δs.
    dr_over_n = w_over_n * error_step
    duals = r_over_n + dr_over_n - duals * ((r_over_n * dr_over_n) @ _SAME_NORM)
    iterate.duals = duals / np.sqrt(np.maximum(duals**2 @ _SAME_NORM, 1))
    iterate.bound_multipliers = np.maximum(
        mu_over_s - z_over_s * slack_step, (1 - _TO_BOUNDARY) * iterate.bound_multipliers
    )

    # Sharpen the kinks only as fast as the steps become whole and small.
    unsettled = np.maximum(1 - step_length, step_size / FAST.max_step)
    iterate.mu = np.maximum(mu * np.minimum(np.maximum(unsettled, _FASTEST_SHRINK), 1), _LAST_MU)
    return step_size[:, 0], step_length[:, 0]


def _diagonal_form(diagonal: Floats) -> Floats:
    """Return TERMSᵀ diag(diagonal) TERMS."""
    return (diagonal @ _OUTER_PRODUCTS).reshape(-1, UNKNOWNS, UNKNOWNS)


def _sum_by_norm(factors: Floats) -> Floats:
    """Return a row for each norm: the sum of its TERMS, each times its factor."""
    return (factors @ _TERMS_BY_NORM).reshape(-1, len(NORMS), UNKNOWNS)


def _solve_kkt(
    hessian: Floats, curvature: Floats, jacobian: Floats, gradient: Floats, slip: Floats
) -> tuple[Floats, Floats]:
    """Return Δx and λ⁺, given H, ∇²(λ·c), J, g and c."""
    x, feet = slice(UNKNOWNS), slice(UNKNOWNS, None)
    size = UNKNOWNS + slip.shape[1]
    matrix = np.zeros((len(slip), size, size))
    matrix[:, x, x], matrix[:, x, feet] = hessian + curvature, jacobian.mT
    matrix[:, feet, x] = jacobian
    right_side = -np.concatenate([gradient, slip], axis=1)[:, :, None]
    solution = _solve(matrix, right_side)

    # Negative curvature along Δx leads towards a saddle. The stress alone is convex, so there
    # the constraints' curvature is left out.
    indefinite = (solution[:, x].mT @ matrix[:, x, x] @ solution[:, x])[:, 0, 0] < 0
    if indefinite.any():
        matrix[indefinite, x, x] = hessian[indefinite]
        solution[indefinite] = _solve(matrix[indefinite], right_side[indefinite])
    return solution[:, x, 0], solution[:, feet, 0]


def _solve(matrix: Floats, right_side: Floats) -> Floats:
    try:
        return np.asarray(np.linalg.solve(matrix, right_side), dtype=float)
    except np.linalg.LinAlgError:  # One singular pose must not spoil the batch.
        singular = np.linalg.slogdet(matrix).sign == 0
        solution = np.full_like(right_side, np.nan)
        solution[~singular] = np.linalg.solve(matrix[~singular], right_side[~singular])
        return solution
