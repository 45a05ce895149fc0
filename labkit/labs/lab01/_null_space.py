"""The exercise that leads from a constraint matrix to its motions."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from labkit import InputError
from labkit.course import Exercise, numbers, same_value
from labkit.geometry import Floats
from labkit.labs.lab01._cranks import cranks_frame
from labkit.labs.lab01._matrix import EXAMPLE
from labkit.mechanisms import constraint_matrix, mobility

ROUNDING = 1e-9  # A unit motion that stretches the bars by less than this stretches nothing.
_WIDE = "`A` is wider than tall here, so `Vt` has more rows than `s` has values."


def _motions(A: Floats) -> Floats:
    _, stretches, candidates = np.linalg.svd(A)
    return candidates[np.sum(stretches > ROUNDING) :]


def _matrices(rng: np.random.Generator) -> Iterator[tuple[str, Floats]]:
    yield "the three cranks", constraint_matrix(*cranks_frame())
    yield "the two bars of the example", constraint_matrix(*EXAMPLE)
    yield "three cranks that are not quite parallel", constraint_matrix(*cranks_frame(error=1e-4))
    yield "a matrix of zeros", np.zeros((2, 4))
    for rows, rank, columns in [(7, 2, 4), (3, 2, 6), *rng.integers(1, 8, (12, 3))]:
        matrix = rng.integers(-3, 4, (rows, rank)) @ rng.integers(-3, 4, (rank, columns))
        yield f"a {rows} × {columns} matrix", matrix.astype(float)


def _rows_from(motions: Callable[[Floats], Any], name: str, matrix: Floats) -> Floats:
    columns = matrix.shape[1]
    try:
        result = motions(matrix.copy())
    except IndexError as error:
        if len(matrix) < columns:
            raise InputError(f"For {name}, it raises IndexError: {error}. {_WIDE}") from error
        raise
    rows = numbers(result)
    if rows is None or not np.isfinite(rows).all():
        wanted = "an array of numbers" if mobility(matrix) else "a table with no rows, as F = 0"
        raise InputError(f"For {name}, it returns {result!r:.60}. Return {wanted}.")
    if not rows.ndim:
        raise InputError(f"For {name}, it returns one number. Return the motions themselves.")
    if rows.size and (rows.ndim != 2 or rows.shape[1] != columns):
        raise InputError(
            f"For {name}, its result has the shape {rows.shape}. Each motion is a row of "
            f"{columns} numbers, in a table of shape (F, {columns}), even if F is 1."
        )
    return rows.reshape(-1, columns)


def _wrong_choice(rows: Floats, matrix: Floats) -> str:
    """Say how rows that stretch the bars came to be chosen from the decomposition."""
    candidates, rank = np.linalg.svd(matrix)[2], matrix.shape[1] - mobility(matrix)
    if rank == len(rows) == len(candidates):
        return "That is all of `Vt`, where F = 0 and none is wanted. `Vt[-0:]` is all of it too."
    if same_value(rows, candidates[:rank]):
        return "Those are the rows of `Vt` that stretch most. They come first."
    if same_value(rows, candidates.T[rank:]):
        return "Those are columns of `Vt`. Its motions are its rows."
    if (rows @ matrix.T < ROUNDING).all():
        return "A bar that shrinks does not keep its length either. Test the size of `A @ v`."
    return "Keep only motions for which that is below 1e-9."


def _fault(rows: Floats, matrix: Floats) -> str | None:
    sizes = np.linalg.norm(rows, axis=1, keepdims=True)
    if not sizes.all():
        return "a row is all zeros. Standing still is not a motion: leave it out."
    stretch = np.linalg.norm(rows / sizes @ matrix.T, axis=1)
    if (stretch > 1e-6).any():
        return (
            f"row {stretch.argmax()} stretches the bars: at length 1, it gives "
            f"‖A v‖ = {stretch.max():.2g}. {_wrong_choice(rows, matrix)}"
        )
    if mobility((rows / sizes).T):
        return "one motion is a mixture of the others. Return independent ones only."
    if len(rows) < mobility(matrix):
        found = f"F = {mobility(matrix)}, but it finds {len(rows) or 'no motion'}. "
        if matrix.shape[0] < matrix.shape[1]:
            return found + _WIDE
        return found + "Keep every motion that stretches nothing. Rounding seldom gives exactly 0."
    return None


def _judge_motions(motions: Callable[[Floats], Any], rng: np.random.Generator) -> str | None:
    # Every result's form comes first: the lab can go on with wrong motions, but not wrong shapes.
    tried = [(name, _rows_from(motions, name, matrix), matrix) for name, matrix in _matrices(rng)]
    for name, rows, matrix in tried:
        if fault := _fault(rows, matrix):
            return f"For {name}, {fault}"
    return None


MOTIONS = Exercise(
    "motions",
    "The motions that are left",
    _motions,
    judge=_judge_motions,
    hints=[
        "Every row of `Vt` is a candidate. Which test tells whether it stretches a bar?",
        "For the two bars of the example, `s` has two values and `Vt` has four rows. Work out "
        "`A @ v` for the last two.",
        "The rank is the number of values in `s` above 1e-9. The motions are `Vt[rank:]`.",
    ],
)
