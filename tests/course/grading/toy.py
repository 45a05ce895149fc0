"""A small lab of an instructor's own, with an exercise of each kind."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell

from labkit.course import release
from tests.course.grading.classroom import filled_in

EXERCISES = """
import os

import numpy as np

from labkit.course import Exercise
from labkit.mechanisms import gruebler
from labkit.mobile import Scan

TITLE = "Toys"
_GRAVITY = 9.81
TARGETS = np.array([1.0, 2.0])


def _doubled(values):
    return 2 * values


def _points(ranges, angles):
    return Scan(ranges, angles).points


def _follower(gain):
    return lambda errors: gain * errors.sum()


def _judge_follower(make, rng):
    gain = rng.uniform(1, 2)
    control = make(gain)
    if control == "crash":
        os._exit(1)
    return None if np.isclose(control(TARGETS), 3 * gain) else "It does not follow."


def _arrays(rng):
    return [(rng.random(3),) for _ in range(4)]


EXERCISES = [
    Exercise("gravity", "Gravity", _GRAVITY, hints=["Drop it."]),
    Exercise("doubled", "Doubling", _doubled, cases=_arrays, hints=["Add."], seconds=1),
    Exercise("fourfold", "Twice", lambda values: 4 * values, cases=_arrays, hints=["Again."]),
    Exercise(
        "count", "Counting", gruebler, hints=["Count."],
        cases=lambda rng: [(int(n), [1] * 4, 3) for n in rng.integers(3, 30, 4)],
    ),
    Exercise(
        "points", "Points", _points, hints=["Turn."],
        cases=lambda rng: [(1 + rng.random(3), np.sort(rng.random(3))) for _ in range(3)],
    ),
    Exercise("follower", "A controller", _follower, judge=_judge_follower, hints=["Sum."]),
]
"""
NAMES = ["gravity", "doubled", "fourfold", "count", "points", "follower"]


def _exercise(name, arguments, body):
    solution = f"### BEGIN SOLUTION\n{body}\n### END SOLUTION"
    if arguments:
        solution = f"def {name}({arguments}):\n    " + solution.replace("\n", "\n    ")
    return [new_code_cell(solution), new_code_cell(f'lab.check("{name}", {name})')]


def write_toy(folder, simulation="while twice:\n    pass"):
    """Write and release the lab. Return the notebook that is handed out, and a solved one."""
    cells = [
        new_markdown_cell("# Toys"),
        new_code_cell('import numpy as np\n\nfrom labkit.course import Lab\n\nlab = Lab("toy")'),
        *_exercise("gravity", "", "gravity = 9.81"),
        *_exercise("doubled", "values", "return 2 * values"),
        new_code_cell(f'twice = lab.use("doubled", doubled)\n{simulation}'),
        *_exercise("fourfold", "values", "return twice(twice(values))"),
        new_code_cell("GROUND = 1"),
        *_exercise(
            "count", "links, joints, m", "return m * (links - GROUND - len(joints)) + sum(joints)"
        ),
        *_exercise("points", "r, a", "return np.column_stack([r * np.cos(a), r * np.sin(a)])"),
        *_exercise("follower", "gain", "return lambda errors: gain * np.sum(errors)"),
        new_markdown_cell("### Question\nWhy is it <so>?"),
        new_markdown_cell("### BEGIN SOLUTION\nBecause.\n### END SOLUTION"),
        new_code_cell("### BEGIN SOLUTION\nbest = 1\n### END SOLUTION"),
        new_code_cell('lab.challenge("race", best)'),
    ]
    (package := folder / "solutions" / "lab_toy").mkdir(parents=True)
    (package / "__init__.py").write_text("")
    (package / "exercises.py").write_text(EXERCISES)
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "solutions" / "toy.ipynb")
    release(folder)
    blank = nbformat.read(folder / "notebooks" / "toy.ipynb", 4)
    return blank, filled_in(blank, folder / "solutions" / "toy.ipynb")
