"""Sharing the submissions among judges, and replacing any judge that an answer brings down."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path
from queue import LifoQueue
from typing import Any

import labkit
from labkit._errors import LabkitError
from labkit.course._grading._marking._results import Limits, Mark, Sheet
from labkit.course._grading._marking._watchdog import Watchdog
from labkit.course._grading._reading import Submission
from labkit.course._verdict import Verdict

_JUDGE = [sys.executable, "-P", "-m", "labkit.course._grading._marking._judge"]
_JUDGES_SECONDS = 60  # for one exercise, beyond what a statement may take


def mark_all(
    submissions: Sequence[Submission], limits: Limits, jobs: int
) -> Generator[tuple[int, Sheet], None, None]:
    """Yield the place of each submission and its marks, as they are done."""
    judges = [_Judge(limits) for _ in range(jobs)]
    free: LifoQueue[_Judge] = LifoQueue()
    for judge in judges:
        free.put(judge)

    def mark(place: int) -> tuple[int, Sheet]:
        judge = free.get()
        try:
            return place, judge.mark(submissions[place])
        finally:
            free.put(judge)

    with ThreadPoolExecutor(jobs) as threads:
        try:
            futures = [threads.submit(mark, place) for place in range(len(submissions))]
            yield from (future.result() for future in as_completed(futures))
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            for judge in judges:
                judge.dismiss()


class _Judge:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._process: Any = None
        self._dismissed = False

    def mark(self, work: Submission) -> Sheet:
        skipped: dict[str, str] = {}
        tries_left = 2  # A kernel may fail to start for no fault of the student's.
        while tries_left and not self._dismissed:
            with tempfile.TemporaryDirectory(prefix="labkit", ignore_cleanup_errors=True) as folder:
                kind, content, exercise = self._ask(work, Path(folder), self._limits, skipped)
                if kind != "sheet":
                    self._end()
            if kind in ("sheet", "last"):
                return content
            if kind == "unusable":
                raise LabkitError(f"The checks of {work.edition.lab} cannot be used. {content}")
            if exercise and exercise not in skipped:
                skipped[exercise] = f"could not be checked: the check {content}"
            else:
                tries_left -= 1
        failure = "interrupted" if self._dismissed else content
        marks = [Mark(task, Verdict("not attempted", task.name)) for task in work.edition.tasks]
        return Sheet(marks, [f"NOT MARKED: the judge {failure}. Look at this notebook yourself."])

    def _ask(self, *job: Any) -> tuple[str, Any, str]:
        """Return the judge's last message, and the exercise that it was at."""
        exercise = ""
        if self._process is None:
            self._start()
        process, watchdog = self._process, self._watchdog
        try:
            pickle.dump(job, process.stdin)
            process.stdin.flush()
            while not self._dismissed:
                with watchdog.limit(_JUDGES_SECONDS + self._limits.seconds):
                    kind, content = pickle.load(process.stdout)
                if kind != "step":
                    return kind, f"failed with {content}" if kind == "failed" else content, exercise
                exercise = content
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            pass
        return "ended", watchdog.reason or "crashed", exercise

    def _start(self) -> None:
        # One thread each, as the cores are in use already. And this labkit, from any folder.
        threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        paths = [str(Path(labkit.__file__).parent.parent), os.environ.get("PYTHONPATH", "")]
        paths = [path for path in paths if path and not path.endswith("-packages")]
        settings = threads | {"MPLBACKEND": "Agg", "PYTHONPATH": os.pathsep.join(paths)}
        process: Any = subprocess.Popen(
            _JUDGE, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | settings
        )
        try:
            _, pid = pickle.load(process.stdout)
        except (EOFError, pickle.UnpicklingError):
            process.communicate()
            raise LabkitError("The process that marks does not start. Run labkit doctor.") from None
        self._watchdog = Watchdog(pid, max(self._limits.most_bytes, Limits().most_bytes), idle=0.05)
        self._process = process

    def _end(self) -> None:
        process, self._process = self._process, None
        if process:
            self._watchdog.kill()
            process.wait()
            for pipe in process.stdin, process.stdout:
                with suppress(OSError):
                    pipe.close()

    def dismiss(self) -> None:
        self._dismissed = True
        self._end()
