"""Taking the answers out of a notebook."""

import ast
import re
import warnings
from textwrap import dedent
from typing import NamedTuple

from nbformat import NotebookNode

from labkit._errors import InputError

_MARKER = re.compile(r"### (BEGIN|END) (SOLUTION|HIDDEN TESTS)")
_CHECK = re.compile(r"""^lab\.check\(\s*["'](\w+)["']""", re.MULTILINE)
_CODE_HERE, _VALUE_HERE = "# Your code here", "# Your answer here"
_WORDS_HERE = "*Double-click here to write your answer.*"


class Submission(NamedTuple):
    """A call such as `lab.check("stewart", (links, freedoms))`."""

    to: str  # "check" or "challenge"
    name: str
    answer: str  # The expression that is handed in.
    reads: set[str]


def _region(kind: str) -> re.Pattern[str]:
    return re.compile(rf"^( *)### BEGIN {kind} *\n(.*?)^ *### END {kind} *$", re.M | re.S)


_SOLUTION, _HIDDEN = _region("SOLUTION"), _region("HIDDEN TESTS")


def is_answer(cell: NotebookNode) -> bool:
    """Tell whether the student is to fill in this cell."""
    return bool(_SOLUTION.search(cell.source))


def is_blank(cell: NotebookNode) -> bool:
    """Tell the same of a cell whose solution has been taken out."""
    prompts = (_CODE_HERE, _VALUE_HERE) if cell.cell_type == "code" else (_WORDS_HERE,)
    return any(line.endswith(prompts) for line in cell.source.splitlines())


def submission(cell: NotebookNode) -> Submission | None:
    """Return what this cell hands in to a check or a challenge, if anything."""
    try:
        with warnings.catch_warnings(action="ignore"):  # A student's "\phi" is not our concern.
            body = ast.parse(cell.source).body if cell.cell_type == "code" else []
    except (SyntaxError, ValueError, RecursionError):
        return None
    for statement in body:
        match getattr(statement, "value", None):
            case ast.Call(
                ast.Attribute(ast.Name("lab"), "check" | "challenge" as to),
                [ast.Constant(str(name)), answer, *_],
            ):
                code = ast.unparse(answer)
                return Submission(to, name, code, set(_names(code, ast.Load)))
    return None


def checked_name(cell: NotebookNode) -> str | None:
    """Return the name of the exercise that this cell checks, if it checks one."""
    found = _CHECK.search(cell.source) if cell.cell_type == "code" else None
    return found[1] if found else None


def blank_answers(cells: list[NotebookNode]) -> None:
    """Replace each solution by a blank that runs, so that Run All works on a fresh lab."""
    for index, cell in enumerate(cells):
        if not is_answer(cell):
            continue
        if cell.cell_type != "code":
            cell.source = _SOLUTION.sub(_WORDS_HERE, cell.source)
            continue
        check = next((later.source for later in cells[index:] if submission(later)), "")
        cell.source = _blank_code(cell.source, check)


def _blank_code(source: str, check: str) -> str:
    def blank(region: re.Match[str]) -> str:
        indent, solution = region.groups()
        if indent:
            return f"{indent}{_CODE_HERE}\n{indent}raise NotImplementedError"
        # Outside a function, a raise would stop Run All. Leave the names that the check reads.
        wanted = _names(check, ast.Load)
        names = [name for name in _names(solution, ast.Store) if name in wanted]
        if not names:
            raise InputError(f"The next check reads nothing that this solution sets:\n{solution}")
        return "\n".join(f"{name} = ...  {_VALUE_HERE}" for name in names)

    return _SOLUTION.sub(blank, source)


def _names(code: str, use: type[ast.expr_context]) -> list[str]:
    nodes = [node for node in ast.walk(ast.parse(dedent(code))) if isinstance(node, ast.Name)]
    nodes.sort(key=lambda node: (node.lineno, node.col_offset))
    return list(dict.fromkeys(node.id for node in nodes if isinstance(node.ctx, use)))


def remove_hidden_tests(cells: list[NotebookNode]) -> None:
    """Take out the tests that only the grader sees."""
    for cell in cells:
        cell.source = _HIDDEN.sub("", cell.source).rstrip()


def require_paired_markers(cells: list[NotebookNode]) -> None:
    """Refuse a marker without its partner, which would hand out the solution."""
    for number, cell in enumerate(cells, start=1):
        found = [match[0] for match in _MARKER.finditer(cell.source)]
        regions = len(_SOLUTION.findall(cell.source)) + len(_HIDDEN.findall(cell.source))
        loose = re.findall(r"(?i)#\s*(?:begin|end)\s+(?:solution|hidden)", cell.source)
        if not len(found) == len(loose) == 2 * regions:
            raise InputError(
                f"In cell {number}, the markers do not pair up. Put ### BEGIN SOLUTION and "
                "### END SOLUTION on lines of their own, in this order."
            )
