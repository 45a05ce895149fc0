"""How long `labkit grade` takes over a class, against running one solved notebook whole.

python -m benchmarks.grading [LAB NUMBER] [STUDENTS]

Each student's notebook differs. Of ten, six are solved, two have a wrong sign in one answer, one
has half of its answers blank, and one has a copied cell. It needs Linux, for the processor time.
"""

import csv
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from copy import deepcopy
from pathlib import Path

import psutil
from nbclient import NotebookClient
from nbformat import NotebookNode

from labkit.course._blanks import is_blank
from tests.course.grading.classroom import add, blank, hand_in, solved
from tests.support import LABS


def work_of(student: int, fresh: NotebookNode, solution: NotebookNode) -> NotebookNode:
    work = deepcopy(solution)
    answers = [
        k for k, cell in enumerate(fresh.cells) if cell.cell_type == "code" and is_blank(cell)
    ]
    signed = [k for k in answers if " + " in work.cells[k].source] or answers
    chosen = work.cells[signed[student // 10 % len(signed)]]
    if student % 10 in (6, 7):
        chosen.source = chosen.source.replace(" + ", " - ", 1)
    elif student % 10 == 8:
        for k in answers[len(answers) // 2 :]:
            work.cells[k] = fresh.cells[k]
    elif student % 10 == 9:
        work.cells.append(deepcopy(chosen))
    add(work, 1, f"name = 'Student {student}'")
    return work


def timed(*command: object, folder: Path) -> tuple[float, float]:
    """Return a command's seconds on the clock, and those of all its processes on the processor."""
    start, seconds = time.perf_counter(), {}
    process = subprocess.Popen([sys.executable, "-m", *map(str, command)], cwd=folder)
    # A process that is killed leaves its children's time to nobody, so each is looked at alive.
    while process.poll() is None:
        time.sleep(0.5)
        with suppress(psutil.Error):
            top = psutil.Process(process.pid)
            judges = top.children()
            seconds[top.pid] = sum(top.cpu_times()[:2])
            for each in judges + [template for judge in judges for template in judge.children()]:
                seconds[each.pid] = sum(each.cpu_times()[:4])  # with its finished children
    if process.returncode:
        raise SystemExit(process.returncode)
    return time.perf_counter() - start, sum(seconds.values())


def running_whole(notebook: NotebookNode, folder: Path) -> float:
    """Return the processor time of a kernel that runs every cell."""
    before = sum(os.times()[2:4])
    NotebookClient(notebook, extra_arguments=["--log-level=ERROR"]).execute(cwd=folder)
    return sum(os.times()[2:4]) - before


def main(number: str = "07", students: str = "100") -> None:
    lab = next(lab for lab in LABS if lab.startswith(number))
    fresh, solution = blank(lab), solved(lab)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for student in range(int(students)):
            hand_in(folder, f"student-{student:03}", work_of(student, fresh, solution))
        load = os.getloadavg()[0]
        clock, processor = timed("labkit", "grade", "course", "in", folder=folder)
        whole = running_whole(solution, folder)
        with (folder / "course" / "grades.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
    full = sum(row["score"] == row["max_score"] for row in rows)
    each = processor / len(rows)
    print(f"Target: 100 submissions in 300 s on two cores. The load was {load:.1f} at the start.")
    print(f"{lab}: {len(rows)} marked, {full} with full marks, in {clock:.0f} s on the clock")
    print(f"{processor:.0f} s on {os.cpu_count()} processors, or {each:.2f} s for each submission")
    print(f"That is {each / whole:.2f} of the {whole:.1f} s that a kernel takes for Run All.")


if __name__ == "__main__":
    main(*sys.argv[1:])
