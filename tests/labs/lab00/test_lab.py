"""What the text and the predictions of lab 00 say."""

import nbformat
import numpy as np
import pytest

from labkit import data
from labkit.course import rehearse
from labkit.course._syllabus import syllabus
from tests.support import ROOT

LAB = syllabus("00")
NOTEBOOK = ROOT / "solutions/00-getting-started.ipynb"


def cell_with(text):
    return next(cell.source for cell in nbformat.read(NOTEBOOK, 4).cells if text in cell.source)


def test_the_wheels_claim_too_much():
    log = data.load("wheel-log")
    truth = LAB.exercises["path_length"].reference(log.truth)
    claimed = LAB.exercises["rolled"].reference((log.left + log.right) / 2, 0.084, 2796.8)[-1]
    wheels, too_much_mm = LAB.predictions["wheels"], round(1000 * (claimed - truth))
    assert f"about {truth:.0f} m" in wheels.question
    assert f"{round(too_much_mm, -1)} mm too much" in wheels.explanation
    assert wheels.reply(too_much_mm) == (True, "")


def test_the_trap_prints_what_the_prediction_says(capsys):
    exec(cell_with("def raised"), {"np": np})
    assert f"`{' '.join(capsys.readouterr().out.split())}`".replace("[ ", "[") == (
        LAB.predictions["what_is_left"].answer
    )


@pytest.mark.parametrize(
    ("repairs", "says"), [(0, "ValueError"), (1, "one for each pose"), (2, "changes its argument")]
)
def test_each_repair_is_told_a_fault_that_is_left(repairs, says):
    code = cell_with("def broken").replace("def broken", "def farthest")
    for old, new in [("poses[0]", "poses[0, :2]"), ("axis=0", "axis=1")][:repairs]:
        code = code.replace(old, new)
    verdict = rehearse(NOTEBOOK, "farthest", code=code)
    assert verdict.status == "wrong" and says in repr(verdict)
