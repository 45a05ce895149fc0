"""Finding and quoting the pieces of a function."""

import ast
from typing import TypeVar

Node = TypeVar("Node")
text = ast.unparse


def find(function: ast.FunctionDef, kind: type[Node]) -> list[Node]:
    return [node for line in function.body for node in ast.walk(line) if isinstance(node, kind)]


def name_of(call: ast.Call) -> str:
    return text(call.func).rpartition(".")[2]


def quote(node: ast.expr) -> str:
    return cut(text(node))


def cut(code: str) -> str:
    return code if len(code) <= 70 else f"{code[:40]} … {code[-25:]}"
