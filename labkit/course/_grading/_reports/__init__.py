"""What a run leaves in the course's folder."""

from pathlib import Path

from labkit._files import write_atomically
from labkit.course._grading._reports._pages import class_page, feedback_page
from labkit.course._grading._reports._table import Row, write_grades

__all__ = ["Row", "write_reports"]


def write_reports(course: Path, rows: list[Row]) -> list[str]:
    """Write grades.csv, class.html and feedback/<student>.html. Return lines to print."""
    students = dict.fromkeys(row.student for row in rows)
    for student in students:
        page = feedback_page(student, [row for row in rows if row.student == student])
        write_atomically(course / "feedback" / f"{student}.html", page, overwrite=True)
    write_atomically(course / "class.html", class_page(rows), overwrite=True)
    return [
        *write_grades(course / "grades.csv", rows),
        f"Wrote {course / 'class.html'}, and a page for each student in {course / 'feedback'}",
    ]
