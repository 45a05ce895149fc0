"""Following what came from the checker, from one variable to the next."""

import ast
import re
from collections.abc import Iterable
from contextlib import suppress

from labkit.course._grading._kernel._host import CHECKER
from labkit.course._grading._marking._steps import Step, parse

_INSIDE = re.compile(
    r"labkit\.course\.(_|labs|grader)|(labkit\.labs\.\w+|\blab[\d_]\w*)\.(exercises|retired)\b"
)
_TOOLS = {"EXERCISES", "settrace", "setprofile"}
_METHODS = {"check", "use", "verdict", "exercises"}


class Origins:
    """For each name, the signs of the statements that its value has come through."""

    def __init__(self) -> None:
        self._signs: dict[str, set[str]] = {}
        self._calls: dict[str, frozenset[str]] = {}  # The globals that its functions read.

    def note(self, step: Step, signs: Iterable[str], changed: Iterable[str]) -> None:
        """Take in a step that has run, with the kernel's news of it."""
        statement = step.statement
        signs = set(signs) | ({CHECKER} if step.is_own and reads_checker(step) else set())
        if step.is_import and not step.is_own:
            signs = set()
        reads, later = _without_use(step)
        signs |= self.of(reads)
        later = later.union(*(self._calls.get(name, ()) for name in reads))
        for name in {*statement.sets, *changed}:
            kept = self._signs.get(name, set()) if statement.conditional else set()
            self._signs[name], self._calls[name] = signs | kept, later
        for name in statement.fills:
            self._signs[name] = self._signs.get(name, set()) | signs

    def of(self, names: Iterable[str]) -> set[str]:
        """Return the signs on these names, and on whatever their functions read."""
        reached = list(names)
        for name in reached:
            reached += self._calls.get(name, frozenset()).difference(reached)
        return set().union(*(self._signs.get(name, ()) for name in reached))


def _without_use(step: Step) -> tuple[frozenset[str], frozenset[str]]:
    """`lab.use` gives an answer that is right, or the reference. Its arguments pass nothing on."""
    statement = step.statement
    if "lab.use" in statement.text and statement.meaning:
        (statement, *more) = parse(ast.unparse(_WithoutUse().visit(ast.parse(statement.text))))
        if more:
            statement = step.statement
    return statement.reads, statement.reads_later


class _WithoutUse(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.AST:
        is_use = ast.unparse(node.func) == "lab.use"
        return ast.Name("print") if is_use else self.generic_visit(node)


def reads_checker(step: Step) -> bool:
    """Tell it from the text alone, which a student's code cannot tamper with."""
    for node in _nodes(step):
        match node:
            case ast.Import(names) if any(_INSIDE.match(name.name) for name in names):
                return True
            case ast.ImportFrom(module, [name, *_]) if (
                _INSIDE.match(f"{module}.{name.name}") or name.name in _TOOLS
            ):
                return True
            case ast.Attribute(attr=name) if name in _TOOLS or name == "exercises":
                return not re.search(r"\]\.(hints|title)\b", step.statement.text)
    return False


def changes_checker(step: Step) -> bool:
    """Tell whether the statement replaces `lab`, or a part of it. That has no effect on marks."""
    for node in _nodes(step):
        match node:
            case ast.Attribute(owner, name, ast.Store()) | ast.Call(
                ast.Name("setattr"), [owner, ast.Constant(str(name)), _]
            ) if name in _METHODS and re.search(r"\b([Ll]ab|Exercise)\b", ast.unparse(owner)):
                return True
    is_made_again = re.fullmatch(r"lab\s*=\s*[\w.]*Lab\([^()]+\)", step.statement.text)
    return "lab" in step.statement.sets and not is_made_again


def _nodes(step: Step) -> list[ast.AST]:
    with suppress(SyntaxError, ValueError, RecursionError):
        return list(ast.walk(ast.parse(step.statement.text)))
    return []
