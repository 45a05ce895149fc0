"""Which statements to run: those that an answer needs, and not the figures and simulations."""

import re

from labkit.course._blanks import submission
from labkit.course._grading._marking._steps import Step, parse, steps_of
from labkit.course._grading._reading import Submission

_DRAWING = re.compile(r"labkit|matplotlib|\blab[\d_]")


class Plan:
    """`steps` are to be run in order. `needs` holds, for each attempt, the steps that it rests on.

    The student's other statements are run too, as long as they neither draw nor simulate: one such
    as `fill(weights)` may change an answer in a way that cannot be seen from outside.
    """

    def __init__(self, work: Submission) -> None:
        self.all = steps_of(work)
        self.needs = {step: self._needs(k) for k, step in enumerate(self.all) if step.task}
        self.needed = set().union(*self.needs.values())
        entries = _challenge_names(work)
        unwanted = self._drawing_names() | entries
        challenges = {s.cell for s in self.all if s.statement.sets & entries}
        self.steps = [
            step
            for step in self.all
            if step in self.needed
            or step.is_import
            or (step.is_own and step.cell not in challenges and not step.statement.reads & unwanted)
        ]

    def _needs(self, place: int) -> set[Step]:
        found = {place}
        # A name is looked up where it is read, and a function's globals where it is called.
        wanted = [(name, place, place) for name in self.all[place].statement.reads]
        seen = set()
        while wanted:
            if (lookup := wanted.pop()) in seen:
                continue
            seen.add(lookup)
            name, read_at, called_at = lookup
            for k in self._makers(name, read_at):
                found.add(k)
                statement = self.all[k].statement
                wanted += [(each, k, at) for each in statement.reads for at in (k, called_at)]
                wanted += [(each, called_at, called_at) for each in statement.reads_later]
        return {self.all[k] for k in found}

    def _makers(self, name: str, before: int) -> list[int]:
        """Return the places of the statements that make what this name holds, the last first."""
        places = []
        for k in reversed(range(before)):
            statement = self.all[k].statement
            if name in statement.sets or name in statement.fills or "*" in statement.sets:
                places.append(k)
            if name in statement.sets and not statement.conditional:
                if self.all[k].is_import:  # `np.append(a, 1)` fills nothing.
                    return [each for each in places if each == k or self.all[each].is_own]
                break
        return places

    def _drawing_names(self) -> set[str]:
        imports = [step.statement for step in self.all if step.is_import]
        return {name for each in imports if _DRAWING.search(each.text) for name in each.sets}


def _challenge_names(work: Submission) -> set[str]:
    calls = filter(None, map(submission, work.edition.cells))
    reads = [parse(call.answer)[0].reads for call in calls if call.to == "challenge"]
    return set().union(*reads)
