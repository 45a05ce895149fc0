"""A student's written answers, which a person marks."""

from itertools import takewhile

from labkit.course._copies._copy import Cell, match_cells
from labkit.course._copies._handout import question_text
from labkit.course._grading._reading._submissions import Submission


def written_answers(submission: Submission) -> dict[str, str]:
    """Return the answer to each question by its words. One that was left blank is ""."""
    edition = submission.edition
    cells = match_cells([cell for cell in submission.cells if cell.source.strip()], edition.entries)
    answers: dict[str, str] = {}
    for key in [entry.key for entry in edition.entries if entry.role == "reply"]:
        asked = [
            cell
            for cell, entry in zip(edition.cells, edition.entries, strict=True)
            if (entry.role, entry.key) == ("question", key)
        ]
        written = [cell.node.source for cell in _at_question(cells, key) if cell.is_work]
        answers[question_text(asked) or f"Question {len(answers) + 1}"] = "\n\n".join(written)
    return answers


def _at_question(cells: list[Cell], key: str) -> list[Cell]:
    """Students also write into the question's cell, or into new cells below it."""
    found = []
    for place, cell in enumerate(cells):
        if cell.key == key:
            added = takewhile(lambda later: later.entry is None, cells[place + 1 :])
            found += [cell, *(each for each in added if each.node.cell_type != "code")]
    return found
