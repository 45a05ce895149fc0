"""Screws that hold, and do not reach the end of their holes."""

import re
from itertools import product

import pytest

from labkit.parts import Fit, servo_screws
from labkit.parts._fit import _RANGES
from tests.support import ROOT


@pytest.mark.parametrize("sheet", [tenths / 10 for tenths in range(27, 36)])
def test_on_an_xl330_through_any_sheet(sheet):
    case, horn = servo_screws(Fit(sheet_mm=sheet))
    assert 4.5 + 4 <= case.length - sheet < 4.5 + 15  # past the wide part, within the narrow one
    assert 2 < horn.length - sheet < 3.3 - 0.19
    assert horn.length == (6 if sheet >= 2.9 else 5)


def test_with_holes_of_any_depth_that_a_fit_may_have():
    names = "sheet_mm", "case_hole_clearance_mm", "case_hole_depth_mm", "horn_hole_depth_mm"
    for values in product(*(_RANGES[name] for name in names)):
        sheet, clearance, case_depth, horn_depth = values
        case, horn = servo_screws(Fit(**dict(zip(names, values, strict=True))))
        assert clearance + 4 <= case.length - sheet < case_depth
        assert 1.5 <= horn.length - sheet < horn_depth


def test_the_parts_list_and_the_steps_name_those_screws():
    case, horn = servo_screws(Fit())
    assert (case.length, case.bite, horn.length, horn.gap) == (12, 4.5, 6, 0.3)
    for page in "README.md", "assembly.md":
        text = (ROOT / "hardware" / page).read_text(encoding="utf-8")
        assert set(map(int, re.findall(r"M2 × (\d+)", text))) == {case.length, horn.length}
