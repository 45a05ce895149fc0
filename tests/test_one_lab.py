"""`--lab` picks all that concerns one lab, and nothing else."""

import subprocess
import sys

from tests.support import ROOT


def test_one_lab_is_picked():
    command = [sys.executable, "-m", "pytest", "--collect-only", "--quiet", "--lab", "04"]
    listed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    tests = [line for line in listed.splitlines() if "::" in line]
    assert all("04-" in test or "lab04" in test for test in tests)
    assert {test.split("::")[0] for test in tests} >= {
        "notebooks/04-recurrent-controller.ipynb",
        "solutions/04-recurrent-controller.ipynb",
        "tests/released/solutions/04-recurrent-controller.ipynb",
        "tests/labs/lab04/test_lab.py",
        "tests/course/test_exercises.py",
        "tests/course/test_lab_style.py",
        "tests/course/grading/test_full_marks.py",
        "tests/course/update/test_real_labs.py",
    }
