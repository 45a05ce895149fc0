"""The exercises of lab 05."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import ndimage

from labkit import InputError
from labkit.course import Exercise, draw_map
from labkit.geometry import Mask, direction
from labkit.haptics import Pair, cast_ray, cells_ahead, find_frontier, touching
from labkit.labs.lab05._route import ROUTE
from labkit.labs.lab05._wall import IS_WALL
from labkit.mechanisms import MAZE_SIDE, JointWindow, Maze, TwoLinkArm, free_cells
from labkit.views import COLORS

TITLE = "Haptic exploration"


def _poses(rng: np.random.Generator) -> Iterator[tuple[Pair, float]]:
    yield from [((50.2, 20.7), 0.0), ((50.2, 20.7), math.pi / 2), ((1.3, 2.1), -2.5)]
    for _ in range(16):
        yield tuple(rng.uniform(10, 100, 2).round(3).tolist()), round(rng.uniform(-3, 3), 3)


def _same_cells(got: Any, expected: Any) -> bool:
    return {(round(i, 6), round(j, 6)) for i, j in got} == {
        (round(i, 6), round(j, 6)) for i, j in expected
    }


def _cells_along(position: Pair, heading: float) -> list[tuple[int, int]]:
    cos, sin = math.cos(heading), math.sin(heading)
    return [(round(position[0] + k * cos), round(position[1] + k * sin)) for k in (4, 5, 6)]


def _wall(
    position: Pair, heading: float, whole: Callable[[float], float] = round, sign: int = -1
) -> list[Pair]:
    (x, y), cos, sin = position, math.cos(heading), math.sin(heading)
    return [(whole(x + 5 * cos + sign * k * sin), whole(y + 5 * sin + k * cos)) for k in (-1, 0, 1)]


def _rays(rng: np.random.Generator) -> Iterator[tuple[Mask, Pair, float]]:
    row = np.zeros((6, 1), dtype=bool)
    row[4] = True
    yield row, (1.0, 0.0), 0.0
    yield np.zeros((30, 1), dtype=bool), (2.0, 0.0), math.pi
    yield row, (4.0, 0.0), 0.0  # It starts on a mark.
    yield np.arange(24)[:, None] == 20, (0.0, 0.0), 0.0  # Only the last step finds the mark.
    yield np.zeros((24, 1), dtype=bool), (0.0, 0.0), 0.0
    for angle in 0.1, 1.5, 3.0, -1.7:  # Each edge of a map that is not square.
        yield np.zeros((9, 14), dtype=bool), (4.3, 6.7), angle
    for density in [0, 0.02, 0.1] * 10:
        position = tuple(rng.uniform(1, 38, 2).round(3).tolist())
        yield rng.random((40, 50)) < density, position, round(rng.uniform(-3, 3), 3)


def _walk(
    obstacles: Mask,
    position: Pair,
    angle: float,
    steps: Iterable[int] = range(1, 21),
    whole: Callable[[float], int] = round,
) -> int:
    rows, columns = obstacles.shape
    for n in steps:
        i, j = whole(position[0] + n * math.cos(angle)), whole(position[1] + n * math.sin(angle))
        if not (0 <= i < rows and 0 <= j < columns) or obstacles[i, j]:
            return n
    return 21


def _cast_unrounded(obstacles: Mask, position: Pair, angle: float, spare: int) -> int:
    """Test the point against the map's edges, and not its cell."""
    points = position + np.arange(1, 21)[:, None] * direction(angle)
    outside = ((points < 0) | (points > np.subtract(obstacles.shape, spare))).any(axis=1)
    return min(cast_ray(obstacles, position, angle), int(np.append(outside, True).argmax()) + 1)


def _draw_ray(axes: Any, yours: int, expected: int, *ray: Any) -> None:
    obstacles, position, angle = ray
    axes.imshow(obstacles.T, origin="lower", cmap="Greys", vmin=-0.2, vmax=1.5)
    axes.plot(*(position + np.outer([0, 21], direction(angle))).T, color=COLORS["grey"])
    for label, n, marker, color in (
        ("expected", expected, "o", "blue"),
        ("yours", yours, "x", "red"),
    ):
        axes.plot(*position + n * direction(angle), marker, color=COLORS[color], label=label)
    (i, j), reach = position, max(yours, expected) + 2
    axes.set(xlabel="i", ylabel="j", xlim=(i - reach, i + reach), ylim=(j - reach, j + reach))


def _cast_wrapping(obstacles: Mask, position: Pair, angle: float) -> int:
    rows, columns = obstacles.shape
    return cast_ray(np.tile(obstacles, (2, 2)), (position[0] + rows, position[1] + columns), angle)


def _maps(rng: np.random.Generator) -> Iterator[tuple[Mask, Mask]]:
    yield np.array([[0, 1, 1, 0, 0]], dtype=bool), np.array([[1, 0, 0, 0, 0]], dtype=bool)
    # Small enough for a verdict to show in full.
    small = np.array([[1, 0, 0, 0], [0, 0, 0, 2], [0, 0, 0, 0]])
    yield small == 1, small == 2
    yield small == 3, small == 2  # Nothing is visited yet.
    for _ in range(8):
        kinds = rng.choice(3, (9, 12), p=[0.7, 0.15, 0.15])
        yield kinds == 1, kinds == 2


def _judge_window(answer: Any, _: np.random.Generator) -> str | None:
    # An answer that no rig could run with raises, so that the next cell takes the reference.
    low_deg, shape = answer
    if np.shape(shape) == (2,) and min(shape) < 0:
        raise InputError("`shape` is the window's size, not where it ends: subtract `low_deg`.")
    window = JointWindow(low_deg, shape)
    side = np.linspace(-MAZE_SIDE / 2, MAZE_SIDE / 2, 31)
    tray = np.stack(np.meshgrid(side + 0.072, side), axis=-1).reshape(-1, 2)
    angles = np.degrees(TwoLinkArm(0.06, 0.06).inverse(tray))
    middle = angles[len(angles) // 2]
    if (middle < window.low_deg).any() or (middle > window.high_deg).any():
        raise InputError(
            f"The window misses the tray's centre, at {middle[0]:.0f}° and {middle[1]:.0f}°. "
            "Give `low_deg` in degrees, with joint 1 first."
        )
    margins = {
        "below": angles.min(axis=0) - window.low_deg,
        "above": window.high_deg - angles.max(axis=0),
    }
    for side_name, pair in margins.items():
        for joint, margin in enumerate(pair, start=1):
            if margin <= -1:
                return (
                    f"The tray takes joint {joint} to {-margin:.0f}° {side_name} your window. "
                    "Did you try points along its edges, as well as its corners?"
                )
            if not 2.5 <= margin <= 15.5:
                return (
                    f"Joint {joint} has {max(margin, 0):.0f}° to spare {side_name} the angles "
                    "that the tray needs. It should have between 3° and 15°."
                    + " `shape` must hold the margins of both sides."
                    * (side_name == "above")
                )
    return None


def _judge_maze(obstacles: Any, _: np.random.Generator) -> tuple[str, Callable[..., None]] | None:
    maze = Maze(obstacles)

    def draw(axes: Any) -> None:
        rooms = ndimage.label(free_cells(maze))[0].T
        axes.imshow(np.ma.masked_equal(rooms, 0), origin="lower", cmap="Set2", interpolation="none")
        axes.set(xlabel="joint 1 (cells)", ylabel="joint 2 (cells)", title="Free cells, by room")

    fault = _fault_of(maze)
    return (fault, draw) if fault else None


def _fault_of(maze: Maze) -> str | None:
    cut_off = _share_cut_off(free_cells(maze))
    if cut_off == 0:
        return "The probe can reach all free cells. Is a gap wider than its 3 mm?"
    if cut_off < 0.1:
        return (
            f"Only {math.floor(1000 * cut_off) / 10} % of the free cells are out of reach, and "
            "over 10 % must be. Shut the probe out of a larger room."
        )
    side = np.linspace(-MAZE_SIDE / 2, MAZE_SIDE / 2, 241)
    floor = maze.clearance(np.stack(np.meshgrid(side, side), axis=-1)) > 0.0002
    if _share_cut_off(floor) > 0.02:
        return "Part of the floor is walled in. Leave a gap of 1 mm or more, for the ant."
    return None


def _share_cut_off(free: Mask) -> float:
    sizes = np.bincount(ndimage.label(free)[0][free])
    return float(1 - sizes.max() / sizes.sum()) if free.any() else 0.0


EXERCISES = [
    Exercise(
        "label",
        "Marking a collision",
        cells_ahead,
        cases=_poses,
        same=_same_cells,
        mistakes={
            "Those cells lie along the heading. The wall lies across it.": _cells_along,
            "`int` cuts off. Use `round`, for the nearest cell.": partial(_wall, whole=int),
            "A cell has whole coordinates. Apply `round` to each.": partial(_wall, whole=float),
            "Check the signs: (sin θ, cos θ) is not at right angles to the heading.": partial(
                _wall, sign=1
            ),
            "That wall always runs along j. It must turn with the heading.": lambda *pose: [
                (_wall(*pose)[1][0], _wall(*pose)[1][1] + k) for k in (-1, 0, 1)
            ],
            "θ counts from the i axis, so cos θ goes with x.": lambda position, heading: _wall(
                position, math.pi / 2 - heading
            ),
            "One cell is missing. `range(-1, 1)` stops before 1.": lambda *pose: _wall(*pose)[:2],
            "`int(x + 0.5)` goes wrong below zero. Use `round`.": partial(
                _wall, whole=lambda x: int(x + 0.5)
            ),
            "The wall lies 5 cells ahead of the position.": lambda position, heading: _wall(
                position - 5 * direction(heading), heading
            ),
            "Round only at the end, and not the middle of the "
            "wall first.": lambda position, heading: _wall(
                np.round(position + 5 * direction(heading)) - 5 * direction(heading), heading
            ),
        },
        hints=[
            "A step of one cell along the heading is (cos θ, sin θ). What is a step to the left?",
            "Left is the heading plus a quarter turn. Go 5 steps ahead and k to the left, and "
            "only then round.",
            "For k in (-1, 0, 1), the cell is `round(x + 5 * cos - k * sin)`, "
            "`round(y + 5 * sin + k * cos)`.",
        ],
    ),
    Exercise(
        "cast",
        "A ray on the map",
        cast_ray,
        cases=_rays,
        picture=_draw_ray,
        mistakes={
            "A negative index counts from the far end. Test for it, too.": _cast_wrapping,
            "Count the step that lands on the obstacle as well.": lambda *ray: (
                steps - 1 if (steps := cast_ray(*ray)) < 21 else 21
            ),
            "Step 20 is never taken. `range(1, 20)` stops at 19.": partial(
                _walk, steps=range(1, 20)
            ),
            "Start at n = 1. The cell that you stand on does not count.": partial(
                _walk, steps=range(21)
            ),
            "It gives up after one step. Is `return 21` inside the loop?": partial(
                _walk, steps=[1]
            ),
            "`int` cuts off. Use `round`, for the nearest cell.": partial(_walk, whole=int),
            "If the ray meets nothing, return 21.": lambda *ray: min(cast_ray(*ray), 20),
            "It never sees a mark. Write `if obstacles[i, j]`, without `is True`.": (
                lambda obstacles, *ray: cast_ray(np.zeros_like(obstacles), *ray)
            ),
            "Round first, and then test whether that cell is on the map: −0.3 lies "
            "in cell 0.": partial(_cast_unrounded, spare=1),
            "Test whether the cell is on the map, and not the point before it is rounded.": partial(
                _cast_unrounded, spare=0
            ),
            "The edge of the map stops the ray too: return n "
            "there, not 21.": lambda obstacles, position, angle: cast_ray(
                np.pad(obstacles, 25), (position[0] + 25, position[1] + 25), angle
            ),
            "Row 0 and column 0 are on the map too.": lambda obstacles, position, angle: cast_ray(
                obstacles[1:, 1:], (position[0] - 1, position[1] - 1), angle
            ),
            "The map need not be square: j ends at `obstacles.shape[1]`.": lambda obstacles, *ray: (
                cast_ray(obstacles[:, : len(obstacles)], *ray)
            ),
        },
        hints=[
            "Count n from 1 to 20 in a loop, with `return 21` after it.",
            "The cell is on the map if `0 <= i < obstacles.shape[0]`, and likewise for j.",
            "The cell is `round(x + n * cos), round(y + n * sin)`; `np.round` gives no integers. "
            "Test that it is on the map before you look at `obstacles[i, j]`.",
        ],
    ),
    Exercise(
        "frontier",
        "The frontier",
        find_frontier,
        cases=_maps,
        picture=draw_map,
        mistakes={
            "Leave out the marked cells, or the explorer pushes at a wall until a joint stalls.": (
                lambda visited, _: touching(visited) & ~visited
            ),
            "Leave out the visited cells themselves.": (
                lambda visited, obstacles: (touching(visited) | visited) & ~obstacles
            ),
            "That is every unknown cell. Keep those next to a visited one.": (
                lambda visited, obstacles: ~visited & ~obstacles
            ),
            "A shared corner is not enough. The cells must share a side.": (
                lambda visited, obstacles: (
                    ndimage.binary_dilation(visited, np.ones((3, 3))) & ~visited & ~obstacles
                )
            ),
            "Grow only the visited cells. There is no route from a marked one.": (
                lambda visited, obstacles: find_frontier(visited | obstacles, obstacles)
            ),
            "`np.roll` joins opposite edges of the map, which are no "
            "neighbours.": lambda visited, obstacles: find_frontier(
                *(np.pad(each, 1, "wrap") for each in (visited, obstacles))
            )[1:-1, 1:-1],
            "A cell must be neither visited nor marked: `~visited & ~obstacles`, or "
            "`~(a | b)`.": lambda visited, _: touching(visited) | visited,
            "Those are visited cells. The frontier is the unknown cells next "
            "to them.": lambda visited, obstacles: visited & touching(~visited & ~obstacles),
        },
        hints=[
            "Three conditions must hold at once.",
            "Grow the visited map by one cell. Which of those cells are known already?",
            "`binary_dilation(visited) & ~visited & ~obstacles`",
        ],
    ),
    ROUTE,
    IS_WALL,
    Exercise(
        "arm_window",
        "A window for the arm",
        ((3, -147), (106, 101)),
        judge=_judge_window,
        hints=[
            "The corners are not enough: the extremes may lie on an edge. Take a grid of points.",
            "Apply `np.degrees(arm.inverse(points))`, then `.min(axis=0)` and `.max(axis=0)`.",
            "Go 8° beyond each. The shape is the high end less the low end, in whole numbers.",
        ],
    ),
    Exercise(
        "obstacles",
        "A maze of your own",
        [[(-0.03, 0.01), (0.028, 0.01), (0.028, 0.014), (-0.03, 0.014)]],
        judge=_judge_maze,
        hints=[
            "The rim is a wall too. It lies 0.03 m from the centre.",
            "Let one long wall start at the rim, and end 2 mm short of the opposite side.",
        ],
    ),
]
