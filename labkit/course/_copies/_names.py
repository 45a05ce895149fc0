"""Which global names the statements of a code cell set and use, found without running it."""

import ast
import functools
import re
import symtable
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode

_WRAPPING_MAGIC = re.compile(r"\A\s*%%(time|capture|prun)\b.*")


@dataclass(frozen=True)
class Statement:
    """One statement at the top level of a cell."""

    text: str
    meaning: str = ""  # Equal for statements that differ only in layout.
    sets: frozenset[str] = frozenset()  # "*" stands for `from module import *`.
    reads: frozenset[str] = frozenset()  # When the statement runs.
    reads_later: frozenset[str] = frozenset()  # When a function that it defines is called.
    fills: frozenset[str] = frozenset()  # As in `a[0] = 1` and `a.append(1)`.
    conditional: bool = False  # It may leave its names unset.

    @property
    def is_import(self) -> bool:
        return self.text.startswith(("import ", "from "))


def statements(cell: NotebookNode) -> tuple[Statement, ...]:
    """Return a cell's statements. One that does not compile sets nothing, and may use any word."""
    return _statements(cell.source) if cell.cell_type == "code" else ()


def names_set(*cells: NotebookNode) -> set[str]:
    """Return the global names that these cells give a value."""
    return {name for cell in cells for each in statements(cell) for name in each.sets}


@functools.lru_cache(maxsize=1024)
def _statements(source: str) -> tuple[Statement, ...]:
    try:
        with warnings.catch_warnings(action="ignore"):
            python = TransformerManager().transform_cell(_WRAPPING_MAGIC.sub("", source))
            parts = (part for node in ast.parse(python).body for part in _split(node, python))
            return tuple(_describe(node, text) for node, text in parts)
    except (SyntaxError, ValueError, RecursionError):
        return (Statement(source, reads_later=frozenset(re.findall(r"[^\W\d]\w*", source))),)


def _split(node: ast.stmt, source: str) -> Iterator[tuple[ast.stmt, str]]:
    """Take `import a, b` and `a, b = 1, 2` apart, so that each name can be had alone."""
    parts: list[ast.stmt] = []
    match node:
        case ast.Import(names):
            parts = [ast.Import([name]) for name in names]
        case ast.ImportFrom(module, names, level):
            parts = [ast.ImportFrom(module, [name], level) for name in names]
        case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if len(targets) == len(values):
            starred = any(isinstance(each, ast.Starred) for each in (*targets, *values))
            if not starred and not _mentioned(*targets) & _mentioned(*values):
                parts = [ast.Assign([t], v, lineno=0) for t, v in zip(targets, values, strict=True)]
    yield from ((part, ast.unparse(part)) for part in parts)
    if not parts:
        decorators = [f"@{ast.unparse(each)}\n" for each in getattr(node, "decorator_list", [])]
        yield node, "".join(decorators) + (ast.get_source_segment(source, node) or "")


def _describe(node: ast.stmt, text: str) -> Statement:
    if isinstance(node, ast.ImportFrom) and node.names[0].name == "*":
        return Statement(text, text, sets=frozenset("*"))
    # Newer Pythons count a comprehension's variables among those of the scope around it.
    table = symtable.symtable(ast.unparse(_AsGenerators().visit(ast.parse(text))), "cell", "exec")
    symbols = table.get_symbols()
    reads = {symbol.get_name() for symbol in symbols if symbol.is_referenced()}
    reads_later: set[str] = set()
    for scope in table.get_children():
        at_once = scope.get_name().strip("<>") == "genexpr"
        (reads if at_once else reads_later).update(_globals_read(scope))
    fills: set[str] = set()
    for part in () if isinstance(node, ast.FunctionDef | ast.ClassDef) else ast.walk(node):
        match part:
            case ast.AugAssign(ast.Name(name)):
                reads.add(name)
            case ast.Subscript(owner, ctx=ast.Store()) | ast.Attribute(owner, ctx=ast.Store()):
                fills |= _mentioned(owner)
            case ast.Call(ast.Attribute(owner, "append" | "extend" | "insert" | "update" | "add")):
                fills |= _mentioned(owner)
    if isinstance(node, ast.For):
        reads -= _mentioned(node.target) - _mentioned(node.iter)
    meaning = ast.dump(node)
    if isinstance(node, ast.ImportFrom):  # What has moved within a package is still the same.
        meaning = f"{(node.module or '').partition('.')[0]} {node.names[0].name}"
    return Statement(
        text,
        meaning,
        frozenset(each.get_name() for each in symbols if each.is_assigned() or each.is_imported()),
        frozenset(reads),
        frozenset(reads_later),
        frozenset(fills),
        conditional=isinstance(node, ast.If | ast.Try | ast.While | ast.Match | ast.Delete),
    )


class _AsGenerators(ast.NodeTransformer):
    def visit(self, node: ast.AST) -> ast.AST:
        match self.generic_visit(node):
            case ast.ListComp(element, loops) | ast.SetComp(element, loops):
                return ast.GeneratorExp(element, loops)
            case ast.DictComp(key, value, loops):
                return ast.GeneratorExp(ast.Tuple([key, value], ast.Load()), loops)
        return node


def _globals_read(scope: symtable.SymbolTable) -> set[str]:
    own = {s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced()}
    return own.union(*map(_globals_read, scope.get_children()))


def _mentioned(*nodes: ast.AST) -> set[str]:
    return {part.id for node in nodes for part in ast.walk(node) if isinstance(part, ast.Name)}
