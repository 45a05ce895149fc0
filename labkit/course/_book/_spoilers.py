"""Which cells of a blank lab may show an answer.

A blank lab goes on with the references. What a reference *function* computes is the lab's story,
unless it is a formula. But a reference *value* is the answer itself, and so may be whatever is
computed from it. So we follow both kinds through the lab's variables.
"""

import ast
import re
import symtable
import warnings
from collections.abc import Iterator
from enum import IntEnum

from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

from labkit.course._blanks import is_blank

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


class Reliance(IntEnum):
    """The most telling kind of answer that something is computed from."""

    NONE = 0
    FUNCTION = 1
    VALUE = 2


def reliances(cells: list[NotebookNode]) -> list[Reliance]:
    """Return one for each cell. In doubt, a cell counts as relying on an answer."""
    variables = _Variables()
    return [
        max((variables.run(each, is_blank(cell)) for each in _parse(cell)), default=Reliance.NONE)
        for cell in cells
    ]


class _Variables:
    def __init__(self) -> None:
        self._reliance: dict[str, Reliance] = {}
        self._globals_of: dict[str, set[str]] = {}  # A function reads them when it is called.
        self._tools = {"lab"}  # These, and modules, keep nothing of what they are handed.

    def run(self, statement: ast.stmt, blank: bool) -> Reliance:
        """Note what the statement sets, and return what it relies on."""
        if isinstance(statement, ast.Import | ast.ImportFrom):
            self._tools |= {each.asname or each.name.partition(".")[0] for each in statement.names}
            return Reliance.NONE
        reads, sets = _globals(statement)
        reliance = self._of(reads)
        if blank and _is_answer(statement):
            defined = isinstance(statement, _DEFINITIONS)
            reliance = max(reliance, Reliance.FUNCTION if defined else Reliance.VALUE)
        for name in sets:
            certain = isinstance(statement, (ast.Assign, *_DEFINITIONS))
            self._reliance[name] = reliance if certain else max(reliance, self._of({name}))
            self._globals_of[name] = reads if _defers(statement) else set()
        if isinstance(statement, _DEFINITIONS):
            return Reliance.NONE  # It shows nothing yet.
        for name in set(_changed(statement)) - self._tools:
            self._reliance[name] = max(reliance, self._of({name}))
        return reliance

    def _of(self, names: set[str]) -> Reliance:
        while more := set().union(*(self._globals_of.get(name, ()) for name in names)) - names:
            names = names | more
        found = (self._reliance.get(name, Reliance.NONE) for name in names)
        return max(found, default=Reliance.NONE)


def _parse(cell: NotebookNode) -> list[ast.stmt]:
    if cell.cell_type != "code":
        return []
    # A cell magic has Python below it, and %time has Python after it.
    code = re.sub(r"\A%%.*|^%time(?:it)? +(?=\w)", "", cell.source, flags=re.M)
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(TransformerManager().transform_cell(code)).body
    except SyntaxError:
        return []


def _defers(statement: ast.stmt) -> bool:
    return any(isinstance(node, (ast.Lambda, *_DEFINITIONS)) for node in ast.walk(statement))


def _is_answer(statement: ast.stmt) -> bool:
    if isinstance(statement, _DEFINITIONS):
        return "raise NotImplementedError" in ast.unparse(statement)
    return isinstance(statement, ast.Assign) and ast.unparse(statement.value) == "..."


def _globals(statement: ast.stmt) -> tuple[set[str], set[str]]:
    """Return the global names that the statement reads, and those that it sets."""
    top = symtable.symtable(ast.unparse(statement), "cell", "exec")
    reads, tables = set(), [top]
    while tables:
        table = tables.pop()
        reads |= {s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced()}
        tables += table.get_children()
    return reads, {symbol.get_name() for symbol in top.get_symbols() if symbol.is_assigned()}


def _changed(statement: ast.stmt) -> Iterator[str]:
    """Yield the `a` of each `a[i] = x`, `a.b = x` and `a.append(x)`."""
    for node in ast.walk(statement):
        match node:
            case (
                ast.Subscript(value=owner, ctx=ast.Store())
                | ast.Attribute(value=owner, ctx=ast.Store())
                | ast.Expr(ast.Call(ast.Attribute(value=owner)))
            ):
                while isinstance(owner, ast.Subscript | ast.Attribute):
                    owner = owner.value
                if isinstance(owner, ast.Name):
                    yield owner.id
