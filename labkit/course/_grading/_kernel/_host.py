"""The judge's agent in a student's kernel: it stands in for `lab`, and lends out the answers."""

import builtins
import operator
import os
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from IPython import get_ipython

from labkit.course._exercise import Exercise
from labkit.course._grading._kernel._fences import close_ports, confine, limit_memory
from labkit.course._grading._kernel._tracer import Place, Tracer, places
from labkit.course._grading._kernel._tripwires import lay_tripwires
from labkit.course._grading._link import Link
from labkit.course._guards import TimeLimit
from labkit.course._lab import Lab
from labkit.course._syllabus import syllabus
from labkit.course._verdict import Verdict

ANSWER = "_labkit_answer"
"""The variable in which the judge has an answer put."""
CHECKER = "checker"
"""The sign that the checker was read. Any other names an exercise whose reference was used."""
_ALLOWANCE = 2  # times the notebook's time limit, since tracing slows an answer down


def start(port: int, password: str, lab: str, most_bytes: int) -> None:
    """Prepare this kernel for a student's code, and answer the judge from now on."""
    connection = socket.create_connection(("127.0.0.1", port))
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    connection.sendall(password.encode())
    host = Host(lab)
    if "" not in sys.path:  # As in any notebook, a module beside it can be imported.
        sys.path.insert(0, "")
    limit_memory(most_bytes)
    close_ports()
    confine(Path.cwd().parent, host.trip)
    threading.stack_size(16 << 20)  # macOS gives a thread too little for a deep recursion.
    threading.Thread(target=Link(connection, host, host.around).serve, daemon=True).start()


class Host:
    """What the judge may ask of the kernel."""

    def __init__(self, lab: str) -> None:
        found = syllabus(lab, Path.cwd())
        self._exercises = found.exercises | found.retired
        self._package = next(
            name
            for name, module in sys.modules.items()
            if getattr(module, "__file__", None) == str(found.path.resolve() / "__init__.py")
            or name == f"labkit.labs.{found.path.name}"
        )
        self._shell: Any = get_ipython()
        self._names = self._shell.user_ns
        self._seen = dict(self._names)
        self._signs: set[str] = set()
        self._judged: dict[str, tuple[Any, bool]] = {}
        self._granted: set[Place] = set()
        self._current = ""  # The exercise whose answer is being tried.
        self._tracer: Tracer | None = None
        self._limit = TimeLimit()
        self._values, self._following = Tracer(self._package, granted=self._granted), ExitStack()
        self._follows_next = False
        self._stand_in_for_lab()
        self._silence()
        lay_tripwires(self._package, self._exercises.values(), self.trip)
        self._shell.events.register("pre_run_cell", self._before_statement)
        self._shell.events.register("post_run_cell", lambda _: self._following.close())

    def _stand_in_for_lab(self) -> None:
        for name in ("check", "predict", "challenge"):
            setattr(Lab, name, lambda *_, **__: None)
        setattr(Lab, "use", lambda _, name, answer: self._use(name, answer))  # noqa: B010

    def _silence(self) -> None:
        sys.stdout = sys.stderr = open(os.devnull, "w", encoding="utf-8", errors="replace")  # noqa: SIM115
        self._shell.display_pub.publish = lambda *_, **__: None
        self._shell.ast_node_interactivity = "none"
        self._shell.InteractiveTB.set_mode("Minimal")
        self._names["exit"] = self._names["quit"] = sys.exit
        vars(builtins)["breakpoint"] = lambda *_, **__: None

    def trip(self) -> None:
        self._signs.add(CHECKER)

    def _use(self, name: str, answer: Any) -> Any:
        """Unlike the notebook's, it never goes on with a wrong answer: that would cost twice."""
        exercise = self._exercises[name]
        if name != self._current:
            if name not in self._judged or self._judged[name][0] is not answer:
                self._judged[name] = answer, False  # The answer may itself call `use`.
                self._judged[name] = answer, self._verdict(name, answer).status == "right"
            if self._judged[name][1]:
                return answer
        self._signs.add(name)
        self._granted |= places(exercise.reference)
        return exercise.reference

    def _before_statement(self, _: Any) -> None:
        if self._follows_next:
            self._following.enter_context(self._values.following())

    def pid(self) -> int:
        return os.getpid()

    def follow_next(self, follow: bool) -> None:
        """Have what labkit returns to the next statements kept, to compare plain values with."""
        self._follows_next = follow

    def leave_blank(self, names: list[str]) -> None:
        """Give answers that could not be made a blank, so that `lab.use` can go on."""
        for name in names:
            self._names.setdefault(name, ...)

    def news(self) -> tuple[list[str], list[str]]:
        """Return the signs since the last news, and the names that have a new value."""
        before, self._seen = self._seen, dict(self._names)
        signs, self._signs = self._signs, set()
        changed = [name for name, now in self._seen.items() if before.get(name, self) is not now]
        return sorted(signs), [name for name in changed if isinstance(name, str)]

    def begin(self, name: str, earlier: list[str], offered: list[str]) -> Any:
        """Return the answer to this exercise, and follow whatever is done with it from now on."""
        exercise, answer = self._exercises[name], self._names[ANSWER]
        forbidden = places(exercise.reference)
        granted = set().union(*(places(self._exercises[each].reference) for each in earlier))
        self._current, self._limit = name, TimeLimit(_ALLOWANCE * exercise.seconds)
        self._tracer = Tracer(self._package, forbidden, granted - forbidden, set(offered))
        if _is_one_value(exercise) and not isinstance(answer, int | float | str):
            self._tracer.returned.extend(self._values.returned)
            self._tracer.compare(answer)
        return answer

    def around(self, owner: Any, operation: Callable[..., Any]) -> Callable[..., Any]:
        """Return one of the judge's operations on an answer, with the tracer on."""
        tracer = self._tracer
        if tracer is None or owner is self or getattr(owner, "__self__", None) is self:
            return operation

        def followed(owner: Any, /, *arguments: Any, **keywords: Any) -> Any:
            with tracer.following(*arguments):
                result = self._limit.guard(operation)(owner, *arguments, **keywords)
            if operation is operator.call:
                tracer.compare(result)
            return result

        return followed

    def end(self) -> tuple[bool, str, str]:
        """Return whether it called its reference, whose result it passed on, why it was stopped."""
        assert self._tracer
        tracer, self._tracer, self._current = self._tracer, None, ""
        return tracer.called_reference, tracer.passed_on, str(self._limit.exceeded or "")

    def settle(self, name: str, is_right: bool) -> None:
        """Take the judge's word on the last answer."""
        if is_right or not self._judged.get(name, (None, False))[1]:
            self._judged[name] = self._names[ANSWER], is_right

    def explain(self, name: str) -> tuple[str, str, dict[str, str]]:
        """Return the notebook's verdict on the last answer. Only here can it see the code."""
        verdict = self._verdict(name, self._names[ANSWER])
        return verdict.status, verdict.message, dict(verdict.evidence)

    def _verdict(self, name: str, answer: Any) -> Verdict:
        """An answer that left a sign is not right, and the sign is not held against another."""
        before, self._signs = self._signs, set()
        verdict = self._exercises[name].verdict(answer)
        signs, self._signs = self._signs, before
        return replace(verdict, status="wrong") if signs & {name, CHECKER} else verdict


def _is_one_value(exercise: Exercise) -> bool:
    return not (exercise.cases or exercise.judge)
