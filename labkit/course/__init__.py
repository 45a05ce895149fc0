"""Exercises with their checks and hints, and a student's progress through them."""

import importlib
from typing import TYPE_CHECKING, Any

from labkit.course._challenge import Challenge
from labkit.course._compare import numbers, same_angles, same_poses, same_value
from labkit.course._diagnoses import malformed
from labkit.course._exercise import Exercise
from labkit.course._lab import CheckFailed, Lab
from labkit.course._passes import Progress, progress
from labkit.course._pictures import draw_histogram, draw_map, draw_points
from labkit.course._prediction import Prediction
from labkit.course._verdict import Verdict

if TYPE_CHECKING:
    from labkit.course._authoring.new_lab import new_lab as new_lab
    from labkit.course._authoring.rehearsal import rehearse
    from labkit.course._book._build import build_book as build_book
    from labkit.course._grading._class import grade as grade
    from labkit.course._grading._layout import lay_out as lay_out
    from labkit.course._release import (
        find_course as find_course,
        outdated as outdated,
        release as release,
    )
    from labkit.course._workspace import (
        copy_course as copy_course,
        open_jupyterlab as open_jupyterlab,
        update_course as update_course,
    )

__all__ = [
    "Challenge",
    "CheckFailed",
    "Exercise",
    "Lab",
    "Prediction",
    "Progress",
    "Verdict",
    "draw_histogram",
    "draw_map",
    "draw_points",
    "malformed",
    "numbers",
    "progress",
    "rehearse",
    "same_angles",
    "same_poses",
    "same_value",
]

# What only the commands use is loaded when they ask, so that a notebook does not wait for it.
_FOR_COMMANDS = {
    "_authoring.new_lab": ("new_lab",),
    "_authoring.rehearsal": ("rehearse",),
    "_book._build": ("build_book",),
    "_grading._class": ("grade",),
    "_grading._layout": ("lay_out",),
    "_release": ("find_course", "outdated", "release"),
    "_workspace": ("copy_course", "open_jupyterlab", "update_course"),
}


def __getattr__(name: str) -> Any:
    for module, names in _FOR_COMMANDS.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
