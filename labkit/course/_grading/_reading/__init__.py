"""What was handed out, and what was handed in. Nothing here runs a student's code."""

from labkit.course._grading._reading._editions import (
    POINTS_PER_CHECK,
    Edition,
    Task,
    handed_out,
    lab_name,
    read_course,
    read_source,
)
from labkit.course._grading._reading._replies import written_answers
from labkit.course._grading._reading._submissions import Student, Submission, read_students

__all__ = [
    "POINTS_PER_CHECK",
    "Edition",
    "Student",
    "Submission",
    "Task",
    "handed_out",
    "lab_name",
    "read_course",
    "read_source",
    "read_students",
    "written_answers",
]
