"""The exercise of counting three machines from their drawings."""

from typing import Any

import numpy as np

from labkit import InputError
from labkit.course import Exercise, numbers

Count = tuple[int, int, int]  # links, joints with one freedom, and joints with two

# A pin in a slot may also be counted as a block that slides in the slot and turns on the pin.
_RIGHT: dict[str, list[Count]] = {
    "shaper": [(5, 5, 1), (6, 7, 0)],
    "digger": [(7, 8, 0)],
    "plotter": [(8, 10, 0)],
}
_KNOWN: dict[tuple[str, Count], str] = {
    ("shaper", (5, 6, 0)): "the pin can slide along its slot, and also turn in it.",
    ("shaper", (5, 4, 1)): "a joint is missing. Have you counted the ram sliding on the ground?",
    ("shaper", (5, 4, 2)): "the ram cannot turn against the ground. It only slides.",
    ("digger", (7, 6, 2)): "a rod cannot turn against its tube in the plane. It only slides.",
    ("digger", (5, 6, 0)): "a cylinder is two links, with a slider between them.",
    ("digger", (7, 6, 0)): "two joints are missing. Each rod slides in its tube.",
    ("digger", (8, 8, 0)): "that is one link too many. The bucket is welded to its arm, and "
    "both feet stand on the same ground.",
    ("plotter", (8, 6, 0)): "that is one joint for each pin, but a joint is between two links. "
    "How many links meet at each pin?",
    ("plotter", (8, 9, 0)): "a joint is missing. At the left foot, the ground is a third link.",
}


def _count(name: str, answer: Any) -> Count:
    try:
        links, freedoms = map(numbers, answer)
    except (TypeError, ValueError):
        links = freedoms = None
    if links is None or links.ndim or links % 1 or freedoms is None or freedoms.ndim != 1:
        raise InputError(
            f"`{name}` is a pair: the number of links, and a list with each joint's freedoms. "
            "The four-bar would be `(4, [1, 1, 1, 1])`."
        )
    if not np.isin(freedoms, (1, 2)).all():
        raise InputError(f"In the plane a joint allows 1 or 2 freedoms. Look at `{name}` again.")
    return int(links), int(np.sum(freedoms == 1)), int(np.sum(freedoms == 2))


def _fault(name: str, count: Count) -> str:
    if known := _KNOWN.get((name, count)):
        return known
    links, ones, twos = count
    right_links, right_ones, right_twos = _RIGHT[name][0]
    if links < right_links:
        return "links are missing. Each rigid part is one, however small, and so is the ground."
    if links > right_links:
        return "there are fewer links. The ground is one link, however many feet stand on it."
    if ones + twos != right_ones + right_twos:
        more = "more" if ones + twos < right_ones + right_twos else "fewer"
        return f"the links are right, but there are {more} joints. Which links does each join?"
    return "the numbers of links and joints are right, but not what each joint allows."


def _judge(answer: Any, _: np.random.Generator) -> str | None:
    if len(answer) != len(_RIGHT):
        raise InputError("Give all three: `(shaper, digger, plotter)`.")
    counts = {name: _count(name, each) for name, each in zip(_RIGHT, answer, strict=True)}
    faults = [
        f"In `{name}`, {_fault(name, count)}"
        for name, count in counts.items()
        if count not in _RIGHT[name]
    ]
    return " ".join(faults) or None


DRAWINGS = Exercise(
    "drawings",
    "Three machines",
    ((5, [1, 1, 1, 1, 1, 2]), (7, [1] * 8), (8, [1] * 10)),
    judge=_judge,
    hints=[
        "Copy the drawing, and number its links, with the ground as 1.",
        "Write at each pin or slide the numbers of the links that meet there.",
        "Where k links share a pin, there are k − 1 joints. A cylinder is two links and a slider.",
    ],
)
