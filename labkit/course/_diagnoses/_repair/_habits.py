"""Edits of a whole function, for a slip that is made in every place where it can be."""

import ast
from collections.abc import Callable, Iterator
from copy import deepcopy
from itertools import combinations
from typing import Any

from labkit.course._diagnoses._repair._source import Edit

_PAIRS = [("sin", "cos"), ("min", "max")]
_REPLACEMENTS = {"tan": "tanh", "int": "round", "degrees": "radians", "floor": "round"}


def throughout(function: ast.FunctionDef) -> Iterator[Edit]:
    """Exchange two names everywhere, drop every call of a function, or index columns for rows."""
    nodes = [node for statement in function.body for node in ast.walk(statement)]
    words = {_word(node) for node in nodes}
    arguments = [each.arg for each in function.args.args]
    for a, b in [*(pair for pair in _PAIRS if {*pair} <= words), *combinations(arguments, 2)]:
        yield _edit(function, _renaming({a: b, b: a}), f"`{a}` and `{b}` have changed places.")
    for old in sorted(words & _REPLACEMENTS.keys()):
        message = f"`{old}` is the wrong function here. Is `{_REPLACEMENTS[old]}` meant?"
        yield _edit(function, _renaming({old: _REPLACEMENTS[old]}), message)
    for name in sorted({ast.unparse(node.func) for node in nodes if isinstance(node, ast.Call)}):
        yield _edit(function, _without_calls(name), f"The calls of `{name}` do not belong here.")
    for name in sorted({ast.unparse(n.value) for n in nodes if isinstance(n, ast.Subscript)}):
        message = f"Rows and columns are exchanged: `{name}[0]` is a row, `{name}[:, 0]` a column."
        yield _edit(function, _transposing(name), message)


def _edit(function: ast.FunctionDef, change: Callable[[Any], Any], message: str) -> Edit:
    class Everywhere(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> Any:
            return change(self.generic_visit(node))

    return Edit(function, ast.unparse(Everywhere().visit(deepcopy(function))), message)


def _renaming(names: dict[str, str]) -> Callable[[Any], Any]:
    def change(node: Any) -> Any:
        if new := names.get(_word(node)):
            setattr(node, "id" if isinstance(node, ast.Name) else "attr", new)
        return node

    return change


def _without_calls(name: str) -> Callable[[Any], Any]:
    def change(node: Any) -> Any:
        is_call = isinstance(node, ast.Call) and node.args and ast.unparse(node.func) == name
        return node.args[0] if is_call else node

    return change


def _transposing(name: str) -> Callable[[Any], Any]:
    def change(node: Any) -> Any:
        if isinstance(node, ast.Subscript) and ast.unparse(node.value) == name:
            node.value = ast.Attribute(node.value, "T")
        return node

    return change


def _word(node: Any) -> str:
    return getattr(node, "id", None) or getattr(node, "attr", "")
