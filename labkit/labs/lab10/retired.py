"""What only the first release of lab 10 uses."""

from collections.abc import Iterator

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

from labkit.course import Exercise
from labkit.gecko import FIT, Pose, Sweep
from labkit.geometry import Floats, direction
from labkit.labs.lab10.figures import LIMBS
from labkit.views import COLORS
from labkit.views.gecko import X_LABEL, Y_LABEL, sketch_gecko

__all__ = ["anatomy", "grid"]

x1, x2, c1 = sp.symbols("x1 x2 c1", real=True)


def anatomy() -> None:
    """The robot from above, with its symbols."""
    pose = Pose((55, 35, 50, 40, 60), FIT.lengths, 20, (0, 0))
    _, axes = plt.subplots(figsize=(6, 3.8))
    sketch_gecko(axes, pose, "blue", width=5)
    arcs, feet = pose.outline(), pose.foot_positions
    offsets = [(0.5, 0.05), (0.55, 0.05), (-0.1, 0.2), (-0.5, -0.1), (0.5, -0.1)]
    for name, (x, y) in zip(LIMBS, arcs[:, 6] + offsets, strict=True):
        axes.text(x, y, name, ha="center", va="center", color=COLORS["blue"])
    axes.plot(*feet.T, "o", color="black", markersize=9)
    for j, foot in enumerate(feet):
        axes.annotate(
            f"foot {j}", foot, (-18, 9) if j == 2 else (9, -2), textcoords="offset points"
        )
    ahead = 0.9 * direction(np.radians(pose.heading))
    axes.annotate("", tuple(ahead), arcs[2, -1], arrowprops={"arrowstyle": "->", "linestyle": "--"})
    axes.text(ahead[0] + 0.03, ahead[1] - 0.05, "heading θ")
    axes.text(0.1, -0.12, "p", weight="bold")
    axes.set(xlabel=X_LABEL, ylabel=Y_LABEL, aspect="equal", xlim=(-2.5, 1.7), ylim=(-1.6, 1.2))
    plt.show()


def grid(gaits: Sweep) -> None:
    """Draw where each gait of a small sweep starts and ends, with its turn and its stress."""
    rows, columns = gaits.x1.shape
    size = 9, 1.75 * rows
    _, cells = plt.subplots(rows, columns, figsize=size, sharex=True, sharey=True, squeeze=False)
    for (i, j), axes in np.ndenumerate(cells):
        sketch_gecko(axes, gaits.walk.poses[0][i, j], "grey", width=1)
        sketch_gecko(axes, gaits.walk.poses[-1][i, j], "blue", width=1.5)
        axes.plot(*gaits.walk.path[:, i, j].T, color=COLORS["orange"], linewidth=1)
        axes.set(aspect="equal", xticks=[], yticks=[], frame_on=False)
        axes.set_xlabel(f"{gaits.total_turn[i, j]:z.0f}°, σ = {gaits.stress[i, j]:.0f}")
        if i == 0:
            axes.set_title(f"x₂ = {gaits.x2[i, j]:g}")
        if j == 0:
            axes.set_ylabel(f"x₁ = {gaits.x1[i, j]:g}°")
    plt.show()


def _stress(stretch: Floats, bend: Floats, twist: Floats) -> float:
    norm = np.linalg.norm
    return float(10 * norm(stretch) + 10 * norm(bend) + norm(twist))


def _strains(rng: np.random.Generator) -> Iterator[tuple[Floats, Floats, Floats]]:
    yield np.array([0.1, 0, 0, 0, 0]), np.array([0.0, 3, -4, 0, 0]), np.array([0.0, 6, 8, 0])
    for _ in range(12):
        sizes = (0.1, 5), (10, 5), (20, 4)
        stretch, bend, twist = (rng.uniform(-most, most, count).round(2) for most, count in sizes)
        yield stretch, bend, twist


EXERCISES = [
    Exercise(
        "stress",
        "The stress",
        _stress,
        cases=_strains,
        mistakes={
            "The norms are not squared.": lambda a, b, c: 10 * a @ a + 10 * b @ b + c @ c,
            "Use the Euclidean norm, not the sum of the sizes.": lambda a, b, c: (
                10 * abs(a).sum() + 10 * abs(b).sum() + abs(c).sum()
            ),
            "Leave the angles in degrees.": lambda a, b, c: _stress(a, *map(np.radians, (b, c))),
            "Stretch and bend each have the weight 10.": lambda a, b, c: _stress(a / 10, b / 10, c),
            "Take the norm of each array, and add the three. That is one norm of "
            "them all.": lambda a, b, c: np.linalg.norm(np.r_[10 * a, 10 * b, c]),
            "Signs cancel in a plain sum. Take the norm of each array.": lambda a, b, c: (
                10 * a.sum() + 10 * b.sum() + c.sum()
            ),
            "Twist has the weight 1.": lambda a, b, c: _stress(a, b, 10 * c),
        },
        hints=["`np.linalg.norm(bend)` is ‖bend‖.", "Add three norms, each times its weight."],
    ),
    Exercise(
        "extra",
        "The extra bend",
        c1 * x1 - x2 * abs(x1) / 2,
        mistakes={
            "`sp.solve` returns a list of solutions. Take its first entry.": [
                c1 * x1 - x2 * abs(x1) / 2
            ],
            "Check your signs: both α₂/2 and α₀ are subtracted from θ.": c1 * x1 + x2 * abs(x1) / 2,
            "At rest the foot's orientation is θ₀ − 45, not θ₀.": c1 * x1 - x2 * abs(x1) / 2 - 45,
            "The torso's extra bend has |x₁| in it, not x₁.": c1 * x1 - x2 * x1 / 2,
            "The term with c₁ is lost. The heading is θ₀ + c₁x₁ on the left of the equation, but "
            "only θ₀ on the right, which is the foot at rest.": -x2 * abs(x1) / 2,
            "The foot keeps the orientation that it has at rest, θ₀ − 45, which is not 0.": c1 * x1
            - x2 * abs(x1) / 2
            + sp.Symbol("theta0", real=True)
            - 45,
            "Only half of the torso's bend turns the front: subtract `torso / 2`.": c1 * x1
            - x1 / 2
            - x2 * abs(x1),
        },
        hints=[
            "Write ψ₀ with the names `theta`, `torso` and `front_left` from the cell above.",
            "`sp.solve(sp.Eq(psi, theta0 - 45), x3)` returns a list with one solution.",
        ],
    ),
]
