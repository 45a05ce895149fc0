"""Proofs of the places where the labs depart from Schiller's notes, by equation number."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from labkit import LabkitError, gecko
from labkit.gecko import symbolic
from labkit.geometry import rotate

x1, x2, x3, s, f, delta, heading, c1 = sp.symbols("x1 x2 x3 s f delta epsilon_0 c1", real=True)
TORSO = x1 + abs(x1) * x2
PRINTED = 45 + s * x1 / 2 + f * abs(x1) * x2 / 2 + (1 - f) * x1 * x2
DERIVED = 45 + s * x1 / 2 + f * s * abs(x1) * x2 / 2 + (1 - f) * x1 * x2
ROBOT = 45 + s * TORSO / 2 + x1 * x2
STRIDES, STEERINGS = np.meshgrid([-80, -30, 20, 90], [-0.5, -0.1, 0, 0.3])


def test_4_the_printed_weight_rewards_misalignment():
    def printed(distances, angles):
        return 0.5 * distances / distances.min() + (0.5 - 1) * angles / angles.max()

    assert not gecko.walk_to((2, 3), gecko.TreePlanner(printed), max_strides=60).arrived
    assert gecko.walk_to((2, 3), "tree").strides == 7


def test_7_the_torso_turns_the_front_foot_backwards():
    # The foot's orientation is the tangent at the leg's tip, less a right angle.
    pose = gecko.PLANNING.pose((30, 0, 40, 0, 0))
    dx, dy = np.diff(pose.outline(points=100_000)[0, -2:], axis=0)[0]
    assert np.degrees(np.arctan2(dy, dx)) - 90 == pytest.approx(90 - 40 / 2 - 30, abs=0.01)


def test_9_the_left_leg_swings_against_the_stride():
    assert gecko.straight_law(60)[0] == 45 - 60 / 2


@pytest.mark.parametrize(
    ("side", "orientation"),
    [
        (-1, lambda leg: heading - TORSO / 2 - leg),
        (1, lambda leg: heading - TORSO / 2 + leg),
        (-1, lambda leg: heading + TORSO / 2 + 180 + leg),
        (1, lambda leg: heading + TORSO / 2 + 180 - leg),
    ],
)
def test_15_and_16_the_derived_extra_has_the_sign_of_its_side(side, orientation):
    turned = orientation(45 + side * x1 / 2 + x3)
    (extra,) = sp.solve(turned - turned.subs({x1: 0, x3: 0}), x3)
    assert sp.expand(extra - side * x2 * abs(x1) / 2) == 0


def turned_feet(extra, turned_heading=heading):
    """How far each foot is turned from rest, if all legs get the same extra."""
    left, right = 45 - x1 / 2 + extra, 45 + x1 / 2 + extra
    front, rear = turned_heading - heading - TORSO / 2, turned_heading - heading + TORSO / 2
    return [front - left + 45, front + right - 45, rear + left - 45, rear - right + 45]


def test_a_swinging_heading_would_give_the_diagonals_opposite_extras():
    extras = [sp.solve(turn, x3)[0] for turn in turned_feet(x3, heading + c1 * x1)]
    assert [extra.coeff(c1) for extra in extras] == [x1, -x1, -x1, x1]


def test_feet_set_down_turned_into_the_curve_all_get_the_same_extra():
    tau, size = sp.Symbol("tau"), sp.Symbol("size", positive=True)
    for turn, on_a in zip(turned_feet(x3), gecko.DIAGONAL_A, strict=True):
        term = sp.solve(turn - tau, x3)[0].coeff(tau) * -x2 * abs(x1)
        while_free = -size if on_a else size
        assert (term - x1 * x2).subs(x1, while_free) == 0


def test_18_the_printed_law_alone_is_not_mirror_symmetric():
    def asymmetry(leg):
        return sp.expand(leg - leg.subs({x1: -x1, x2: -x2, s: -s}, simultaneous=True))

    assert asymmetry(PRINTED) == f * x2 * abs(x1)
    assert asymmetry(DERIVED) == asymmetry(ROBOT) == 0
    derived = symbolic.as_law(DERIVED, TORSO)
    for law, symmetric in (derived, True), (gecko.robot_law, True), (gecko.main_law, False):
        mirrored = gecko.mirror(gecko.stride(law, STRIDES, STEERINGS))
        assert np.allclose(mirrored.angles, law(-STRIDES, -STEERINGS)) == symmetric


def test_the_expressions_are_the_numerical_laws():
    for leg, law in (PRINTED, gecko.main_law), (ROBOT, gecko.robot_law):
        assert_allclose(symbolic.as_law(leg, TORSO)(STRIDES, STEERINGS), law(STRIDES, STEERINGS))


def test_23_the_printed_torso_cannot_tell_left_from_right():
    printed = x1 * abs(x2)
    assert printed.subs(x2, -x2) == printed
    assert printed.subs(x2, 0) == 0  # and would not bend at all when walking straight
    assert gecko.low_stress_law(70, 0)[2] == 70


def test_36_the_goal_is_turned_against_the_heading():
    pose = gecko.PLANNING.pose()
    assert_allclose(pose.to_body((0, 5)), (5, 0), atol=1e-12)
    assert_allclose(rotate((0, 5), np.radians(pose.heading)), (-5, 0), atol=1e-12)


def test_43_a_goal_behind_needs_the_four_quadrant_arctangent():
    assert np.arctan(0 / -5) == 0
    # Seen with the plain arctangent, there would be no misalignment, and the cost would be 0.5.
    assert gecko.one_cycle_cost(0, 0, (-5, 0)) == 1


@pytest.mark.parametrize("cycles", [1, 2, 5])
def test_47_the_sum_starts_at_one_and_the_printed_sum_counts_a_cycle_more(cycles):
    goal, (forward, left, turn) = (3, -2), gecko.cycle_motion(70, 0.3)
    terms = rotate((forward, left), -np.radians(turn) * np.arange(cycles + 1))
    turned = rotate(goal, -np.radians(turn) * cycles)
    recursion = gecko.goal_after(70, 0.3, goal, cycles)
    assert_allclose(turned - terms[1:].sum(axis=0), recursion)
    assert_allclose(
        np.ravel(symbolic.goal_after(70, 0.3, goal, cycles).evalf()).astype(float), recursion
    )
    printed = np.sum((turned - terms.sum(axis=0)) ** 2)
    assert printed == pytest.approx(gecko.squared_distance(70, 0.3, goal, cycles + 1))


@pytest.mark.parametrize("n", [2, 3])
def test_54_to_61_the_trigonometric_sums_their_derivatives_and_their_limits(n):
    sines, cosines = (sum(g(k * delta) for k in range(n + 1)) for g in (sp.sin, sp.cos))
    ratio = sp.sin((n + 1) * delta / 2) / sp.sin(delta / 2)
    for closed, plain in (
        (ratio * sp.sin(n * delta / 2), sines),
        (ratio * sp.cos(n * delta / 2), cosines),
    ):
        assert sp.simplify((closed - plain).rewrite(sp.exp)) == 0
        assert closed.subs(delta, 0) is sp.nan
        assert sp.limit(closed, delta, 0) == plain.subs(delta, 0)
        assert sp.limit(closed.diff(delta), delta, 0) == plain.diff(delta).subs(delta, 0)


def test_57_lacks_a_factor_i():
    n, z = 3, sp.exp(sp.I * delta)
    top = n * z + n * z ** (2 * n + 2) - n * z ** (2 * n + 1) - n + z - z ** (2 * n + 1)
    printed = top / z**n / (2 * (z**2 - 2 * z + 1))
    slope = sum(sp.cos(k * delta) for k in range(n + 1)).diff(delta)
    assert sp.simplify((sp.I * printed - slope).rewrite(sp.exp)) == 0


def test_68_is_the_derivative_by_x2():
    c = sp.symbols("c:4")
    turn = c[0] * x1 + c[1] * x2 + c[2] * x2**2 + c[3] * x1 * x2
    outer = (-3 * sp.cos(2 * delta) / 2 + sp.cos(3 * delta) + sp.S.Half) / (sp.cos(delta) - 1)
    slope = (sp.sin(delta) + sp.sin(2 * delta)).diff(delta)
    assert sp.simplify((outer - slope).rewrite(sp.exp)) == 0
    assert c[1] + 2 * c[2] * x2 + c[3] * x1 == turn.diff(x2) != turn.diff(x1)


def test_69_the_coefficient_is_half_that_of_21():
    assert 2 * gecko.cycle_motion(x1, x2)[2].coeff(x2, 2) == -0.51


@pytest.mark.parametrize("cycles", [1, 2, 3])
def test_69_to_73_the_jacobian_agrees_with_differences_even_at_zero_turn(cycles):
    points = np.random.default_rng(0).uniform((0, -0.5, -5, -5), (90, 0.5, 5, 5), (10, 4))
    for a, b, *goal in [(0, 0, 3, 1), *points]:
        step = np.array([1e-6, -1e-6, 0, 0])
        values = gecko.squared_distance(a + step, b + step[[2, 3, 0, 1]], goal, cycles)
        differences = (values[::2] - values[1::2]) / 2e-6
        assert_allclose(symbolic.distance_jacobian(cycles)(a, b, *goal)[0], differences, atol=1e-5)


def test_expressions_that_cannot_walk_are_refused():
    with pytest.raises(LabkitError, match="holds c1, but may hold only"):
        symbolic.as_law(45 + c1 * x1, x1)
    for wrong in "45 + x1", None, ...:
        with pytest.raises(LabkitError, match="SymPy expression"):
            symbolic.as_law(wrong, x1)
