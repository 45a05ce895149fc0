"""Judging answers that were written for the released notebooks.

`python -m tests.course.answers FILE.json` prints every verdict, and the share with a cause.
"""

import functools
import io
import json
import linecache
import sys
from contextlib import redirect_stdout
from pathlib import Path

import nbformat
import numpy as np
import sympy as sp

from labkit.course import Lab
from labkit.course._blanks import checked_name, is_answer
from tests.support import ROOT


def run_cell(source, namespace, keep_source=True):
    """Run code as a kernel does, which keeps the text of each cell for tracebacks."""
    name = f"<cell {hash((source, keep_source))}>"
    if keep_source:
        linecache.cache[name] = len(source), None, source.splitlines(keepends=True), name
    exec(compile(source, name, "exec"), namespace)
    return namespace


@functools.cache
def _notebook_up_to(lab, exercise):
    (path,) = (ROOT / "tests/released/solutions").glob(f"{lab}-*.ipynb")
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    end = [checked_name(cell) for cell in cells].index(exercise)
    own = max(k for k in range(end) if is_answer(cells[k]))
    namespace = {"__name__": "__main__", "np": np, "sp": sp}
    for k, cell in enumerate(cells[:own]):
        if k == 0 or is_answer(cell) or "given" in cell.metadata.get("tags", []):
            with redirect_stdout(io.StringIO()):
                run_cell(cell.source, namespace)
    return namespace


def verdict_on(case, seed=0, keep_source=True):
    namespace = dict(_notebook_up_to(case["lab"], case["exercise"]))
    answer = run_cell(case["source"], namespace, keep_source)["answer"]
    return Lab(case["lab"]).exercises[case["exercise"]].verdict(answer, seed)


def load(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


if __name__ == "__main__":
    told = []
    for number, case in enumerate(load(sys.argv[1])):
        verdict = verdict_on(case, keep_source="--no-source" not in sys.argv)
        if case["verdict"] == "wrong":
            told.append(bool(verdict.diagnosis))
        if "wrong" in (case["verdict"], verdict.status):
            how = (
                verdict.diagnosis or "UNTOLD" if verdict.status == case["verdict"] else "MISJUDGED"
            )
            print(f"{number} {case['exercise']}: {case['what']} [{how}] {verdict.message}")
    print(f"{sum(told)} of {len(told)} wrong answers were given a cause.")
