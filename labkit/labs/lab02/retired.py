"""What only earlier notebooks of lab 02 use."""

from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from labkit import LabkitError
from labkit.course import Exercise, numbers
from labkit.geometry import Floats, direction, wrap
from labkit.labs.lab02.five_bar import _EXTENT, _TIPS, Pair, _chain, _room
from labkit.mechanisms import MAZE_SIDE, FiveBar, KinematicsError, meet
from labkit.views import Panel, Plot, Point, Slider
from labkit.views.links import bench, draw_five_bar, mm

__all__ = ["design", "two_circles"]

SWEPT_RADIUS = MAZE_SIDE / np.sqrt(2)  # The maze may be turned, so its corners sweep a disc.


class Margins(NamedTuple):
    """The worst case over the maze's disc, in degrees."""

    elbow_deg: float  # from a straight or folded elbow
    coupler_deg: float  # from couplers in line; negative once they have passed it
    travel_deg: float  # that one motor must turn through


def margins(linkage: FiveBar, distance: float) -> Margins:
    """Judge a maze centred `distance` from the base. A KinematicsError if it is out of reach."""
    radii = np.linspace(0, SWEPT_RADIUS, 12)[:, None, None]
    tips = np.array([0, distance]) + radii * direction(np.radians(np.arange(0, 360, 3)))
    elbows = linkage.elbows(linkage.inverse(tips))
    cranks, couplers = elbows - linkage.motors, tips[..., None, :] - elbows
    swing = _turn(cranks[0, 0, 0], cranks[..., 0, :])
    return Margins(
        elbow_deg=float(abs(_from_line(cranks, couplers)).min()),
        coupler_deg=float(_from_line(couplers[..., 0, :], couplers[..., 1, :]).min()),
        travel_deg=float(np.ptp(swing)),
    )


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _turn(a: Floats, b: Floats) -> Floats:
    return np.degrees(np.arctan2(_cross(a, b), (a * b).sum(axis=-1)))


def _from_line(a: Floats, b: Floats) -> Floats:
    return np.degrees(np.arctan2(_cross(a, b), abs((a * b).sum(axis=-1))))


def two_circles() -> Panel:
    """The triangle that finds where two circles meet, with its sides and angles named."""
    p, r_p, r_q = np.zeros(2), 90, 70

    def draw(q: Pair) -> Plot:
        plot = bench((-100, 220), (-95, 125))
        plot.circle(p, r_p, alpha=0)
        plot.circle(q, r_q, alpha=0)
        left, right = (mm(meet(p, r_p / 1000, np.divide(q, 1000), r_q / 1000, s)) for s in (1, -1))
        plot.line(np.array([p, (r_p, 0)]), "grey", width=1, dashed=True)
        plot.polygon(np.array([p, q, left]), "sky", alpha=0.3)
        plot.points([p, left, right], "ink", size=4)
        alpha = np.arctan2(q[1], q[0])
        beta = wrap(np.arctan2(left[1], left[0]) - alpha)
        for name, start, size, radius in [("α", 0, alpha, 50), ("β", alpha, beta, 30)]:
            plot.line(radius * direction(start + np.linspace(0, size, 20)), "red", width=1.5)
            plot.text((radius + 9) * direction(start + size / 2), name)
        across, up = 9 * direction(alpha + np.pi / 2), np.array([0, 14])
        names = {"p": (-10, -8), "q": q - up, "d": np.multiply(q, 0.6) + across}
        for name, place in (names | {"α + β": left + up, "α − β": right - up}).items():
            plot.text(place, name)
        return plot

    return Panel(draw, plot_height=300, q=Point("q", (105, 40)))


def design() -> Panel:
    """A five-bar with adjustable lengths, and its margins over the disc that the maze sweeps."""

    def draw(crank: float, coupler: float, base: float, distance: float) -> tuple[Plot, str]:
        linkage = FiveBar(crank / 1000, coupler / 1000, base / 1000)
        title = f"Type {linkage.workspace_type}, crank + coupler = {crank + coupler:g} mm"
        plot, centre = _room(title), (0, distance / 1000)
        plot.image(linkage.reaches(_TIPS), _EXTENT, "sky", alpha=0.25, label="workspace")
        plot.circle(
            mm(centre), 1000 * SWEPT_RADIUS, "green", alpha=0.3, label="maze, at any rotation"
        )
        try:
            worst = margins(linkage, distance / 1000)
        except KinematicsError:
            return plot, "Part of the maze is out of reach."
        draw_five_bar(plot, _chain(linkage, linkage.inverse(centre), centre))
        return plot, (
            f"Elbow margin {worst.elbow_deg:.1f}°, coupler margin {worst.coupler_deg:.1f}°, "
            f"motor travel {worst.travel_deg:.1f}°."
        )

    return Panel(
        draw,
        plot_height=360,
        crank=Slider("Crank", 30, 90, 60, unit="mm"),
        coupler=Slider("Coupler", 60, 130, 130, unit="mm"),
        base=Slider("Base", 40, 180, 130, unit="mm"),
        distance=Slider("Distance", 50, 170, 125, unit="mm"),
    )


def _jacobians(power: float = 1) -> tuple[sp.Matrix, sp.Matrix]:
    x, y, phi1, phi2, l_a, l_b, l_c = sp.symbols("x y varphi_1 varphi_2 l_a l_b l_c", real=True)
    g = sp.Matrix(
        [
            (
                ((x - motor - l_a * sp.cos(phi)) ** 2 + (y - l_a * sp.sin(phi)) ** 2) ** power
                - l_b**2
            )
            / 2
            for motor, phi in [(-l_c / 2, phi1), (l_c / 2, phi2)]
        ]
    )
    return g.jacobian([x, y]), g.jacobian([phi1, phi2])


_A, _B = _jacobians()


def _judge_design(design: Any, _: np.random.Generator) -> str | None:
    lengths = numbers(design)
    if lengths is None or lengths.shape != (4,):
        return "Four numbers are asked for: crank, coupler, base and distance."
    crank, coupler, base, distance = lengths
    if lengths.max() > 5:
        return "The panel shows millimetres, but the answer is in metres."
    if crank + coupler > 0.150 + 1e-9:
        return f"Crank and coupler add up to {1000 * (crank + coupler):.4g} mm, more than 150 mm."
    if base < 0.040 - 1e-9:
        return f"The motors need a base of 40 mm, and this one is {1000 * base:.4g} mm."
    try:
        worst = margins(FiveBar(crank, coupler, base), distance)
    except LabkitError as error:
        return f"It cannot cover the maze. {str(error).partition(' Lengths and points')[0]}"
    # Rounded as in the panel, so that the two never disagree.
    if round(worst.elbow_deg, 1) < 30:
        return f"The elbow margin is {worst.elbow_deg:.1f}°: one is too nearly straight or folded."
    if round(worst.coupler_deg, 1) < 30:
        return f"The coupler margin is {worst.coupler_deg:.1f}°: they are too nearly in line."
    if round(worst.travel_deg, 1) > 111:
        return f"A motor turns through {worst.travel_deg:.1f}°. Try longer cranks."
    return None


EXERCISES = [
    Exercise(
        "jacobians",
        "Differentiate the constraints",
        (_A, _B),
        parts=("A", "B"),
        mistakes={
            "They are swapped: A belongs to x and y, and B to the angles.": (_B, _A),
            "Both are twice too large: g has a factor of ½.": (2 * _A, 2 * _B),
            "`c.dot(c)` is the squared length already: do not square it again.": _jacobians(2),
            "The constraints hold the squared lengths, without a root.": _jacobians(sp.S.Half),
            "That differentiates the lengths. The constraints hold half their squares.": [
                2 * each for each in _jacobians(sp.S.Half)
            ],
            "A is transposed: each row belongs to one constraint.": (_A.T, _B),
            "Both have the wrong sign: g is the squared length less l_b², not the reverse.": (
                -_A,
                -_B,
            ),
            "B has the wrong sign. It is the plain derivative, with no minus in front.": (_A, -_B),
        },
        hints=[
            "With `c = tip - elbow1`, the first constraint is `(c.dot(c) - l_b**2) / 2`.",
            "Put both in `g = sp.Matrix([g1, g2])`. Then A is `g.jacobian([x, y])`.",
        ],
    ),
    Exercise(
        "design",
        "A smaller robot",
        (0.060, 0.090, 0.045, 0.093),
        judge=_judge_design,
        hints=[
            "The width of a motor's ring is twice the crank. Keep the crank, shorten the coupler.",
            "A short base makes the two rings overlap more. Then centre the maze in the overlap.",
        ],
    ),
]
