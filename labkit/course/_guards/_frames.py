"""Finding a student's own lines in a stack of calls."""

import ast
import linecache
import sysconfig
from collections.abc import Collection
from pathlib import Path
from types import CodeType

import labkit

_LIBRARIES = ("<frozen", sysconfig.get_path("stdlib"), f"{Path(labkit.__file__).parent / '_'}"[:-1])


def is_students(filename: str) -> bool:
    """Tell whether code from this file is neither Python's, nor a library's, nor labkit's."""
    return not (filename.startswith(_LIBRARIES) or "-packages" in filename)


def quote_line(code: CodeType, number: int) -> str:
    """Return "line 3 of `f`", with the line's text if Python still has it."""
    text = linecache.getline(code.co_filename, number).strip().replace("`", "'")
    place = f"line {number} of `{code.co_name}`" if code.co_name[0] != "<" else f"line {number}"
    return f"{place}, `{text[:100]}`" if text else place


def loop_around(code: CodeType, lines: Collection[int]) -> ast.While | ast.For | None:
    """Return the loop that most likely keeps a function on these lines, if its source is known."""
    try:
        tree = ast.parse("".join(linecache.getlines(code.co_filename)))
    except (SyntaxError, ValueError):
        return None
    loops = [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.While | ast.For)
        and code.co_firstlineno <= node.lineno <= min(lines)
        and max(lines) <= (node.end_lineno or 0)
    ]
    # The innermost, but a `for` seldom runs for ever.
    return max(loops, key=lambda loop: (isinstance(loop, ast.While), loop.lineno), default=None)
