"""Marking a class. docs/grading.md says how, and what it cannot prevent.

    _layout    the course folder, with its secret seeds
    _reading   which lab, and which edition of it, each notebook is
    _marking   the judge: a process that forms the verdicts, and runs no student's code
    _kernel    what runs beside a student's code, in its kernel
    _link      how the judge calls an answer in that kernel
    _reports   grades.csv, the feedback pages and the class page
    _class     all of these in turn

Nothing is imported here, so that each process loads only its own part.
"""
