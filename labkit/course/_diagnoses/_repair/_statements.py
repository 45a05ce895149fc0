"""Edits of whole statements: what is inside a loop, what is kept, and what comes first."""

import ast
from collections.abc import Iterator
from copy import copy
from itertools import combinations, pairwise
from typing import Any

from labkit.course._diagnoses._repair._source import Edit


def loops(function: ast.FunctionDef) -> Iterator[Edit]:
    """Move statements into and out of loops."""
    early = "The `return` is inside the loop, so the loop ends in its first round. Indent it less."
    for block in _blocks(function):
        for loop, after in zip(block, [*block[1:], None], strict=True):
            if not isinstance(loop, ast.For | ast.While):
                continue
            first, last = loop.body[0], loop.body[-1]
            late = "The last line of this loop belongs after the loop. Indent it less."
            message = early if isinstance(last, ast.Return) else late
            yield Edit(loop, _text(_with(loop, body=loop.body[:-1]), last), message)
            if isinstance(last, ast.If) and last.orelse and isinstance(last.orelse[-1], ast.Return):
                body = [*loop.body[:-1], _with(last, orelse=[])]
                message = "The `else` returns in the loop's first round. Return after the loop."
                yield Edit(loop, _text(_with(loop, body=body), *last.orelse), message)
            message = f"`{_short(first)}` starts afresh in every round. It belongs before the loop."
            yield Edit(loop, _text(first, _with(loop, body=loop.body[1:])), message)
            if after and not isinstance(after, ast.Return):
                message = f"`{_short(after)}` runs only once, after the loop. It belongs inside."
                yield Edit(loop, _text(_with(loop, body=[*loop.body, after])), message, after)
    for node in ast.walk(function):
        if isinstance(node, ast.Break):
            yield Edit(node, "continue", "`break` ends the whole loop. `continue` skips one round.")
        elif isinstance(node, ast.Continue):
            yield Edit(node, "break", "`continue` skips only one round. `break` ends the loop.")
        elif isinstance(node, ast.If) and isinstance(node.body[-1], ast.Return):
            message = "This `return` ends the whole function, where only one round should end."
            yield Edit(node.body[-1], "continue", message)


def lost_results(function: ast.FunctionDef) -> Iterator[Edit]:
    """Keep a result that is thrown away."""
    for node in (node for block in _blocks(function) for node in block):
        if isinstance(node, ast.Expr):
            text = ast.unparse(node)
            for name in sorted(_names(node, ast.Load)):
                message = f"This makes a new value, and leaves `{name}` as it is. Assign it."
                yield Edit(node, f"{name} = {text}", message)
            message = "This value is computed, and then lost. Is a `return` missing?"
            yield Edit(node, f"return {text}", message)


def assignments(function: ast.FunctionDef) -> Iterator[Edit]:
    """Add to a variable instead of replacing it, or the other way round."""
    for node in (node for block in _blocks(function) for node in block):
        if isinstance(node, ast.Assign):
            name, value = ast.unparse(node.targets[0]), ast.unparse(node.value)
            message = f"This overwrites `{name}`, where it should add to it."
            yield Edit(node, f"{name} = {name} + ({value})", message)
        elif isinstance(node, ast.AugAssign):
            name, value = ast.unparse(node.target), ast.unparse(node.value)
            yield Edit(
                node, f"{name} = {value}", f"This builds on `{name}`, but should replace it."
            )
            for sign in "+-":
                message = f"This should change `{name}` with `{sign}=`."
                if not isinstance(node.op, ast.Add if sign == "+" else ast.Sub):
                    yield Edit(node, f"{name} {sign}= {value}", message)


def feedback(function: ast.FunctionDef) -> Iterator[Edit]:
    """Hand what one round of a loop computes on to the next, or keep it from the next."""
    for loop in (node for node in ast.walk(function) if isinstance(node, ast.For | ast.While)):
        changed = _names(loop, ast.Store)
        for node in (node for node in loop.body if isinstance(node, ast.Assign)):
            result = ast.unparse(node.targets[0])
            for name in sorted(_names(node.value, ast.Load) - changed):
                message = f"`{name}` is the same in every round: `{result}` is never fed back."
                yield Edit(node, f"{name} = {ast.unparse(node)}", message)
        renewed = [
            node.targets[0].id
            for node in loop.body
            if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name)
            if node.targets[0].id in _names(node.value, ast.Load)
        ]
        for group in [*combinations(renewed, 1), *combinations(renewed, 2)]:
            names = ", ".join(group)
            keep, restore = ast.parse(f"_first = {names}; {names} = _first").body
            message = (
                f"The loop overwrites `{names}`, and each round needs what was there before the "
                "loop. Give the new value another name."
            )
            yield Edit(loop, _text(keep, _with(loop, body=[restore, *loop.body])), message)


def order(function: ast.FunctionDef) -> Iterator[Edit]:
    """Exchange two statements, or let them act at once."""
    for block in _blocks(function):
        for first, second in pairwise(block):
            if isinstance(first, ast.Assign) and isinstance(second, ast.Assign):
                a, b = ast.unparse(first.targets[0]), ast.unparse(second.targets[0])
                values = ", ".join(ast.unparse(each.value) for each in (first, second))
                message = f"This overwrites `{a}`, and the line for `{b}` still needs the old one."
                yield Edit(first, f"{a}, {b} = {values}", message, second)
            message = f"The order matters: `{_short(first)}` comes before `{_short(second)}` here."
            yield Edit(first, _text(second, first), f"{message} Should it?", second)


def branches(function: ast.FunctionDef) -> Iterator[Edit]:
    """Join two `if`s into one choice."""
    for first, second in (pair for block in _blocks(function) for pair in pairwise(block)):
        if isinstance(first, ast.If) and isinstance(second, ast.If) and not first.orelse:
            message = f"`{_short(second)}` is tried even after `{_short(first)}` held. Use `elif`."
            yield Edit(first, _text(_with(first, orelse=[second])), message, second)


def surplus(function: ast.FunctionDef) -> Iterator[Edit]:
    """Leave out a statement. This comes early, or an edit that merely disarms it would be named."""
    for node in (node for block in _blocks(function) for node in block):
        message = f"`{_short(node)}` spoils the result: without it, the function is right."
        if isinstance(node, ast.Assign):
            message += f" What was in `{ast.unparse(node.targets[0])}` before is still needed."
        yield Edit(node, "pass", message)


def _blocks(function: ast.FunctionDef) -> Iterator[list[ast.stmt]]:
    for node in ast.walk(function):
        for block in getattr(node, "body", None), getattr(node, "orelse", None):
            if isinstance(block, list) and block:
                yield block


def _names(node: ast.AST, use: type[ast.expr_context]) -> set[str]:
    return {n.id for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, use)}


def _with(node: Any, **fields: list[ast.stmt]) -> Any:
    changed = copy(node)
    vars(changed).update(fields)
    return changed


def _text(*statements: ast.stmt) -> str:
    return "\n".join(map(ast.unparse, statements))


def _short(statement: ast.stmt) -> str:
    return ast.unparse(statement).splitlines()[0][:70]
