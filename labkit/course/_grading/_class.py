"""Marking a whole class, from its folders to the reports."""

import os
from collections import Counter
from contextlib import closing
from pathlib import Path

import psutil

from labkit._errors import require_positive
from labkit._files import FileError
from labkit._progress import progress
from labkit.course._grading._layout import lay_out
from labkit.course._grading._marking._pool import mark_all
from labkit.course._grading._marking._results import Limits, Mark, Sheet
from labkit.course._grading._reading import (
    Edition,
    Student,
    Submission,
    read_course,
    read_students,
    written_answers,
)
from labkit.course._grading._reports import Row, write_reports
from labkit.course._verdict import Verdict


def grade(
    course: Path,
    submissions: Path,
    *,
    jobs: int | None = None,
    seconds: float = Limits.seconds,
    gigabytes: float = Limits.gigabytes,
) -> list[str]:
    """Mark every notebook, write the reports into the course, and return lines to print."""
    require_positive(seconds=seconds, gigabytes=gigabytes, jobs=1 if jobs is None else jobs)
    if not submissions.is_dir():
        raise FileError(submissions, "there is no such folder. Name the one with the submissions.")
    lines = []
    if not (course / "source").is_dir():
        lay_out(course)
        lines.append(f"Laid out the course in {course}. Keep it from students: it has the seeds.")
    editions = read_course(course)
    students = read_students(submissions, editions, ignore=course)
    works = [work for student in students for work in _worth_marking(student)]
    if not works:
        found = "".join(f" {text}" for each in students[:3] for _, text in each.problems[:1])
        raise FileError(submissions, f"no folder here holds a lab of this course.{found}")
    sheets = _mark(works, Limits(seconds, gigabytes), jobs)
    labs = {work.edition.lab for work in works} | {lab for s in students for lab, _ in s.problems}
    own = [edition for edition in editions if edition.lab in labs and not edition.remark]
    rows = [_row(student, edition, sheets) for student in students for edition in own]
    lines += _summary(rows)
    if loose := sorted(path.name for path in submissions.glob("*.ipynb")):
        lines.append(f"Not marked, since they are in no student's folder: {', '.join(loose)}")
    return lines + write_reports(course, rows)


def _mark(works: list[Submission], limits: Limits, jobs: int | None) -> dict[Submission, Sheet]:
    sheets = {}
    with closing(mark_all(works, limits, min(len(works), jobs or _cores(limits)))) as marked:
        bar = progress(marked, "Marking", total=len(works))
        for done, (place, sheet) in enumerate(bar, start=1):
            sheets[works[place]] = sheet
            # A log file gets no bar, but a line for each tenth.
            if bar.disable and 10 * done // len(works) > 10 * (done - 1) // len(works):
                print(f"Marking: {done} of {len(works)}", flush=True)
    return sheets


def _cores(limits: Limits) -> int:
    allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    # Seldom is more than one submission at its limit, so half of that each will do.
    fitting = int(2 * psutil.virtual_memory().available / limits.most_bytes)
    return max(1, min(len(allowed) or os.cpu_count() or 1, fitting))


def _worth_marking(student: Student) -> list[Submission]:
    """Leave out exact copies, and a fresh copy of a lab beside one that holds work."""
    distinct = {work.content: work for work in reversed(student.submissions)}
    begun = {work.edition.lab for work in distinct.values() if not work.is_untouched}
    works = reversed(distinct.values())
    return [work for work in works if not (work.is_untouched and work.edition.lab in begun)]


def _row(student: Student, edition: Edition, sheets: dict[Submission, Sheet]) -> Row:
    problems = [text for lab, text in student.problems if lab in ("", edition.lab)]
    works = [w for w in student.submissions if w in sheets and w.edition.lab == edition.lab]
    if not works:
        marks = [Mark(task, Verdict("not attempted", task.name)) for task in edition.tasks]
        missing = "No notebook could be marked." if problems else "Nothing was handed in."
        return Row(student.name, edition.lab, "", Sheet(marks, [missing, *problems]), {})

    def merit(work: Submission) -> tuple[float, bool, int]:
        share = sheets[work].score / (sheets[work].max_score or 1)
        return share, not work.edition.remark, len("".join(written_answers(work).values()))

    best = max(works, key=merit)
    notes = list(sheets[best].notes)
    if len(works) > 1:
        notes.append(f"Of {len(works)} notebooks, {best.path.name} counts, as the best.")
        others = [(work, note) for work in works if work is not best for note in sheets[work].notes]
        notes += [f"In {work.path.name}: {note}" for work, note in others if note not in notes]
    if remark := best.edition.remark:
        notes.append(f"The notebook is of {remark}, and was marked on that release's exercises.")
    sheet = Sheet(sheets[best].marks, notes + problems)
    return Row(student.name, edition.lab, best.path.name, sheet, written_answers(best))


def _summary(rows: list[Row]) -> list[str]:
    lines = []
    for lab, count in Counter(row.lab for row in rows if row.file).items():
        marked = [row.sheet for row in rows if row.lab == lab and row.file]
        share = sum(each.score / (each.max_score or 1) for each in marked) / count
        lines.append(f"{lab}: {count} marked, with {100 * share:.0f} % of the points on average.")
    noted = {row.student for row in rows if row.sheet.notes}
    flagged = {row.student for row in rows if row.is_flagged}
    if noted:
        lines.append(f"Students with a note: {len(noted)}. Flagged among them: {len(flagged)}.")
    return lines
