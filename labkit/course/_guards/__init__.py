"""What keeps a student's code from harming the lab: by never ending, printing, or changing data.

It guards against accidents. Code that means harm needs a process of its own.
"""

from labkit.course._guards._arguments import changed, snapshot
from labkit.course._guards._frames import is_students
from labkit.course._guards._infinities import finite_svd
from labkit.course._guards._output import capped_output
from labkit.course._guards._time_limit import SECONDS, TimeLimit
from labkit.course._guards._watchdog import TimeLimitError

__all__ = [
    "SECONDS",
    "TimeLimit",
    "TimeLimitError",
    "capped_output",
    "changed",
    "finite_svd",
    "is_students",
    "snapshot",
]
