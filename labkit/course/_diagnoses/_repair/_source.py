"""A student's function as text, and edited copies of it."""

import ast
import inspect
import linecache
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate, combinations, pairwise
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from labkit.course._diagnoses._attempt import OTHER_AMOUNT

_MATHEMATICS = {"numpy", "scipy", "sympy", "math", "cmath", "itertools", "functools", "statistics"}
_ACTIONS = {"open", "exec", "eval", "input", "__import__", "save", "savez", "savetxt", "tofile"}


@dataclass(frozen=True)
class Edit:
    """Put `text` in the place of `node`, or of the statements from it to `last`.

    `is_amount` marks a message which claims that just this much is needed, such as a unit.
    """

    node: ast.expr | ast.stmt
    text: str
    message: str
    last: ast.stmt | None = None
    is_amount: bool = False


class Candidate(NamedTuple):
    """An edited function. For an amount, `control` has the same edit with another amount."""

    message: str
    line: str  # as the student typed it
    function: Callable[..., Any]
    control: Callable[..., Any] | None


Rule = Callable[[ast.FunctionDef], Iterable[Edit]]


class Source:
    """A function that only computes, so that edited copies can be run without harm."""

    def __init__(self, function: Any, typed: ast.FunctionDef, namespace: dict[str, Any]) -> None:
        self._function, self._namespace = function, namespace
        self._text = ast.unparse(typed).encode()  # One statement to a line. Offsets count bytes.
        self._starts = [0, *accumulate(map(len, self._text.splitlines(keepends=True)))]
        self._tree: Any = ast.parse(self._text).body[0]
        pairs = zip(ast.walk(self._tree), ast.walk(typed), strict=False)
        self._line_numbers = {node: getattr(twin, "lineno", 0) for node, twin in pairs}
        self._line_numbers[self._tree] = 0  # An edit of the whole has no line.
        self._twins: dict[str, list[ast.expr]] = {}
        for node in ast.walk(self._tree):
            if isinstance(node, ast.expr):
                self._twins.setdefault(ast.dump(node), []).append(node)

    @classmethod
    def of(cls, function: Any) -> "Source | None":
        """Return None if the source is not to be had, or if the function may act on the world."""
        if not inspect.isfunction(function) or not (typed := _definition(function)):
            return None
        outside = {**function.__globals__, **inspect.getclosurevars(function).nonlocals}
        namespace = {"_np": np, "_math": math}
        for node in ast.walk(typed):
            name = getattr(node, "id", None) or getattr(node, "attr", "")
            if name in _ACTIONS or not {*_imported(node)} <= _MATHEMATICS:
                return None
            if isinstance(node, ast.Name) and name in outside:
                value, is_local = outside[name], name in function.__code__.co_varnames
                if not (is_local or _only_computes(value)):
                    return None
                if not is_local:
                    is_data = isinstance(value, list | dict | set | np.ndarray)
                    namespace[name] = deepcopy(value) if is_data else value
        stems = {name[:-1] for name in namespace if name[-1].isdigit()}
        for name in {stem + digit for stem in stems for digit in "012"} & outside.keys():
            if isinstance(outside[name], int | float | np.ndarray):
                namespace[name] = deepcopy(outside[name])
        return cls(function, typed, namespace)

    def edited(self, rules: Iterable[Rule]) -> Iterator[Candidate]:
        """Yield the function with each edit that the rules offer."""
        tried = {self._text}
        for edits in self._choices(rules):
            text = self._with(edits)
            if text not in tried and (function := self._compiled(text)):
                tried.add(text)
                first, file = edits[0], self._function.__code__.co_filename
                line = linecache.getline(file, self._line_numbers[first.node]).strip()
                more = " The same slip is in another place too." * (len(edits) > 1)
                control = self._control(edits) if first.is_amount else None
                yield Candidate(first.message + more, line, function, control)

    def _control(self, edits: list[Edit]) -> Callable[..., Any]:
        text = self._with([replace(edit, text=f"{OTHER_AMOUNT} * ({edit.text})") for edit in edits])
        compiled = cache(lambda: self._compiled(text))  # Hardly any is ever called.
        return lambda *case: compiled()(*case)

    def _choices(self, rules: Iterable[Rule]) -> Iterator[list[Edit]]:
        """Yield single edits, then pairs of one kind: a slip is often made for x and for y."""
        kinds: dict[tuple[str, int], list[Edit]] = {}
        seen: Counter[tuple[ast.AST, str]] = Counter()
        for edit in (edit for rule in rules for edit in rule(self._tree)):
            yield [edit]
            if isinstance(edit.node, ast.expr):
                yield [replace(edit, node=twin) for twin in self._twins[ast.dump(edit.node)]]
                wording = re.sub(r"`[^`]*`|\d", "", edit.message)
                seen[edit.node, wording] += 1
                alike = kinds.setdefault((wording, seen[edit.node, wording]), [])
                alike.append(edit)
                # The very same words are the likeliest pair, and time may run out before the rest.
                same = [each for each in alike if each.message == edit.message]
                if isinstance(edit.node, ast.Call) and self._are_apart(same):
                    yield same
        for edits in kinds.values():
            yield from filter(self._are_apart, map(list, combinations(edits, 2)))

    def _are_apart(self, edits: list[Edit]) -> bool:
        return all(
            end <= start for (_, end), (start, _) in pairwise(sorted(map(self._span, edits)))
        )

    def _span(self, edit: Edit) -> tuple[int, int]:
        node, last = edit.node, edit.last or edit.node
        start = self._starts[node.lineno - 1] + node.col_offset
        return start, self._starts[(last.end_lineno or 1) - 1] + (last.end_col_offset or 0)

    def _with(self, edits: list[Edit]) -> bytes:
        text = self._text
        for edit in sorted(edits, key=self._span, reverse=True):
            node, (start, end) = edit.node, self._span(edit)
            indented = edit.text.replace("\n", "\n" + " " * node.col_offset)
            new = indented if isinstance(node, ast.stmt) else f"({edit.text})"
            text = text[:start] + new.encode() + text[end:]
        return text

    def _compiled(self, text: bytes) -> Any:
        namespace = dict(self._namespace)
        with suppress(Exception):
            exec(compile(text, "<edited>", "exec"), namespace)
            function = namespace[self._tree.name]
            function.__defaults__ = deepcopy(self._function.__defaults__)
            return function
        return None


def _definition(function: Any) -> ast.FunctionDef | None:
    code = function.__code__
    try:
        tree = ast.parse("".join(linecache.getlines(code.co_filename)))
    except (SyntaxError, ValueError):
        return None
    found = [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef | ast.Lambda)
        and node.lineno == code.co_firstlineno
        and getattr(node, "name", "<lambda>") == code.co_name
    ]
    if len(found) != 1:
        return None
    typed = found[0]
    if isinstance(typed, ast.Lambda):
        made: Any = ast.parse("def _function(): return").body[0]
        made.args, made.body[0].value, made.body[0].lineno = typed.args, typed.body, typed.lineno
        return made
    typed.returns = None
    for argument in typed.args.args:
        argument.annotation = None
    return typed


def _imported(node: ast.AST) -> list[str]:
    if isinstance(node, ast.ImportFrom):
        return [(node.module or "").split(".")[0]]
    return [each.name.split(".")[0] for each in node.names] if isinstance(node, ast.Import) else []


def _only_computes(value: Any) -> bool:
    """A rig, a file or `os` must never be handed arguments that the student did not write."""
    if isinstance(value, ModuleType):
        return value.__name__.split(".")[0] in _MATHEMATICS
    package = type(value).__module__.split(".")[0]
    if inspect.isroutine(value):
        home = (getattr(value, "__module__", None) or "__main__").split(".")[0]
        return not inspect.ismethod(value) and home in {*_MATHEMATICS, "labkit", "__main__"}
    return package in _MATHEMATICS or isinstance(value, int | float | str | list | tuple | dict)
