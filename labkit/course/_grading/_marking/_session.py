"""A submission's statements as they run, in a kernel that is replaced whenever it is lost."""

from pathlib import Path

from labkit.course._grading._marking._kernel import Kernel, Lost
from labkit.course._grading._marking._origins import Origins
from labkit.course._grading._marking._results import Limits
from labkit.course._grading._marking._steps import Step, answer_names
from labkit.course._grading._reading import Submission


class Session:
    """`failures` says of each step that has failed what it did, to complete "It ..."."""

    def __init__(self, work: Submission, scratch: Path, limits: Limits) -> None:
        self.origins = Origins()
        self.failures: dict[Step, str] = {}
        self.was_changed = False  # Whether an answer has changed any data of this process.
        self._work, self._scratch, self._limits = work, scratch, limits
        self._answer_names = set().union(*map(answer_names, work.edition.tasks))
        self._kernel: Kernel | None = None
        self._history: list[tuple[Step, bool]] = []  # with whether to follow it
        self._lost: set[Step] = set()
        self._rulings: dict[Step, bool] = {}

    @property
    def kernel(self) -> Kernel:
        """A kernel in which every step so far has run, but for those that cost one."""
        while self._kernel is None:
            self._kernel = Kernel(self._work, self._scratch, self._limits)
            for step, follow in self._history:
                try:
                    self._run(self._kernel, step, self._limits.seconds, follow)
                except Lost as error:
                    self._give_up(step, error)
                    break
        return self._kernel

    def run(self, step: Step, seconds: float, follow: bool) -> bool:
        """Run a step, and tell whether the kernel has survived it."""
        kernel = self.kernel
        self._history.append((step, follow))
        try:
            self.origins.note(step, *self._run(kernel, step, seconds, follow))
        except Lost as error:
            self._give_up(step, error)
        return step not in self._lost

    def _run(
        self, kernel: Kernel, step: Step, seconds: float, follow: bool
    ) -> tuple[list[str], list[str]]:
        with kernel.limit(seconds):
            kernel.link.ask("follow_next", follow)
            if step not in self._lost and (error := kernel.run(step.statement.text)):
                self.failures[step] = f"raised {error}"
            if step in self.failures:
                kernel.link.ask("leave_blank", sorted(step.statement.sets & self._answer_names))
            elif step.task and step in self._rulings:
                kernel.link.ask("settle", step.task.name, self._rulings[step])
            signs, changed = kernel.link.ask("news")
        return list(map(str, signs)), list(map(str, changed))

    def _give_up(self, step: Step, error: Lost) -> None:
        if step in self._lost:  # An earlier step has left something running.
            self._history = [(each, follow) for each, follow in self._history if not each.is_own]
        self._lost.add(step)
        self.failures[step] = str(error)
        self.close()

    def settle(self, step: Step, is_right: bool) -> None:
        """Let `lab.use` know the verdict on this attempt."""
        assert step.task
        self._rulings[step] = is_right
        if self._kernel:
            try:
                with self._kernel.limit():
                    self._kernel.link.ask("settle", step.task.name, is_right)
            except Lost:
                self.close()

    def close(self) -> None:
        """End the kernel. If it is needed again, a new one takes its place."""
        if self._kernel:
            self.was_changed |= self._kernel.link.was_changed
            self._kernel.close()
        self._kernel = None
