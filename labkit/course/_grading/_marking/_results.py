"""What marking is allowed, and what comes of it."""

from dataclasses import dataclass, field

from labkit.course._grading._reading import Task
from labkit.course._verdict import Verdict


@dataclass(frozen=True)
class Limits:
    """What one statement of a submission may take."""

    seconds: float = 30.0  # of computing; a whole lab needs less
    gigabytes: float = 2.0

    @property
    def most_bytes(self) -> int:
        return int(self.gigabytes * 1e9)


@dataclass(frozen=True)
class Mark:
    """The outcome of one exercise. A `flagged` answer is not the student's own work."""

    task: Task
    verdict: Verdict
    flagged: bool = False

    @property
    def is_right(self) -> bool:
        return self.verdict.status == "right"

    @property
    def points(self) -> float:
        return self.task.points if self.is_right else 0.0


@dataclass
class Sheet:
    """The marks of one notebook, and what the instructor should know about it."""

    marks: list[Mark] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def score(self) -> float:
        return sum(mark.points for mark in self.marks)

    @property
    def max_score(self) -> float:
        return sum(mark.task.points for mark in self.marks)
