"""In every lab, `labkit grade` gives the solution all of the points, and the blank none."""

import pytest

from tests.course.grading.classroom import add, blank, graded, hand_in, solved
from tests.support import LABS


@pytest.mark.parametrize("lab", LABS, ids=[f"lab{lab}" for lab in LABS])
def test_the_solution_earns_full_marks_and_the_blank_none(lab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # With no solutions/ in reach, as from a wheel.
    begun = blank(lab)
    add(begun, 0, "# An untouched notebook would not be run at all.")
    hand_in(tmp_path, "blank", begun)
    hand_in(tmp_path, "solved", solved(lab))
    none, full = graded(tmp_path, "--jobs", "1")
    points = str(2 * sum(cell.source.startswith("lab.check(") for cell in begun.cells))
    feedback = tmp_path / "course" / "feedback"
    assert list(full.values()) == ["solved", lab, points, points, ""], f"see {feedback}"
    assert list(none.values()) == ["blank", lab, "0", points, ""], f"see {feedback}"
