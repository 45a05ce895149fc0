"""Edits that put another value in the place of a name, a number or an expression."""

import ast
from collections.abc import Iterator
from typing import Any

from labkit.course._diagnoses._repair._source import Edit
from labkit.course._diagnoses._repair._syntax import find, name_of, quote, text

_SIGNS = {
    "-({})": "`{}` has the wrong sign.",
    "abs({})": "`{}` can be negative, and only its size should count here: use `abs`.",
}
_FORMS = {
    # First, for `np.transpose` makes an array too. A number as an array would only hide the fault.
    "_np.array({0}) if _np.ndim({0}) else {0}": "`{}` must be an array here: use `np.array`.",
    "_np.transpose({})": "Rows and columns of `{}` are exchanged: `.T` turns them round.",
    "({})[0]": "`{}` holds several things, and only its entry `[0]` is needed.",
    "({})[1]": "`{}` holds several things, and only its entry `[1]` is needed.",
    "_np.sum({})": "`{}` is an array, and its sum is needed here.",
}
_AMOUNTS = {
    "_np.radians({})": "`{}` is in degrees, and radians are needed here.",
    "_np.degrees({})": "`{}` is in radians, and degrees are needed here.",
    "({}) / 2": "`{}` is twice what is needed here.",
    "({}) * 2": "`{}` is half of what is needed here.",
    "({}) ** 2": "`{}` should be squared.",
    "_np.sqrt({})": "A root is missing, of `{}`.",
    "round({})": "`{}` must be rounded to a whole number here.",
    "({}) + 1": "`{}` is too small by one.",
    "({}) - 1": "`{}` is too large by one.",
}
_SUMMARIES = "len({})", "{}.shape[1]", "_np.max({})", "_np.min({})"


def places(function: ast.FunctionDef) -> Iterator[Edit]:
    """Tell a place in an array from the entry that is there."""
    indices = {each.slice for each in find(function, ast.Subscript)}
    for name, source in _origins(function):
        if not isinstance(source, ast.Call):
            for entry in find(function, ast.Subscript):
                if text(entry) == f"{text(source)}[{name}]":
                    message = f"`{name}` is an entry of `{quote(source)}` already, not an index."
                    yield Edit(entry, name, message)
            continue
        kind, array = name_of(source), _subject(source)
        for node in (node for node in _values(function) if text(node) == name):
            if node in indices and kind in ("min", "max"):
                message = (
                    f"`{name}` is an entry of `{array}`. Its place is `np.arg{kind}({array})`."
                )
                yield Edit(node, f"_np.arg{kind}({array})", message)
            elif node not in indices and kind in ("range", "argmin", "argmax"):
                message = f"`{name}` is a place in `{array}`. The entry there is `{array}[{name}]`."
                yield Edit(node, f"({array})[{name}]", message)


def names(function: ast.FunctionDef) -> Iterator[Edit]:
    """Put another of the function's own names in the place of a name."""
    arguments = [each.arg for each in function.args.args]
    stored = [name.id for name in find(function, ast.Name) if isinstance(name.ctx, ast.Store)]
    own = list(dict.fromkeys(arguments + stored))
    used = [node for node in _values(function) if isinstance(node, ast.Name)]
    outside = sorted({node.id for node in used} - {*own})
    # A list must not end up inside itself: NumPy would unpack it for ever, beyond any time limit.
    lists = _filled(function)
    safe: set[ast.AST] = {each.value for each in find(function, ast.Subscript)}
    safe |= {node for each in find(function, ast.Return) for node in ast.walk(each)}
    for node in used:
        name = node.id
        # `motor1` for `motor2`: the one that is meant may occur nowhere in the function.
        numbered = [name[:-1] + digit for digit in "012" if name[-1].isdigit()]
        for other in dict.fromkeys(own + outside + numbered):
            if other in lists and node not in safe:
                continue
            if name in own or other not in own:
                yield Edit(node, other, f"`{name}` stands where `{other}` is needed.")
            else:
                kind = "argument" if other in arguments else "variable"
                yield Edit(
                    node, other, f"`{name}` is not the function's own. Use its {kind} `{other}`."
                )


def constants(function: ast.FunctionDef) -> Iterator[Edit]:
    """Change a number, or put in its place an argument, or something measured on one."""
    powers = {each.right for each in find(function, ast.BinOp) if isinstance(each.op, ast.Pow)}
    for node in find(function, ast.Constant):
        value: Any = node.value
        if type(value) not in (int, float):
            continue
        if 3.1 < value < 3.2:
            yield Edit(node, "_math.pi", f"{value} is too rough. Use `np.pi`.")
        if value in (30, 45, 90, 180, 360):
            message = f"{value} is in degrees, and radians are needed here."
            yield Edit(node, f"_math.radians({value})", message, is_amount=True)
        if 0 < value < 0.2:
            yield Edit(node, "1e-8", f"{value} is too coarse: smaller values matter too.")
        for argument in function.args.args:
            message = f"The fixed number {value} stands where `{argument.arg}` is needed."
            yield Edit(node, argument.arg, message)
            for summary in (each.format(argument.arg) for each in _SUMMARIES if value > 2):
                message = (
                    f"The fixed number {value} stands where `{summary.lstrip('_')}` is needed."
                )
                yield Edit(node, summary, message)
        noun = "power" if node in powers else "number"
        for other in value + 1, value - 1, value * 2, value / 2, value * 10, value / 10:
            yield Edit(node, repr(other), f"Check the {noun} {value}: another one belongs there.")


def missing_steps(function: ast.FunctionDef) -> Iterator[Edit]:
    """Apply one more step to a value."""
    values = _values(function)
    for step, message in (_SIGNS | _AMOUNTS | _FORMS).items():
        for node in values:
            new = step.format(text(node))
            yield Edit(node, new, message.format(quote(node)), is_amount=step in _AMOUNTS)
    for name in (each.arg for each in function.args.args):
        for node in values:
            for sign, what in ("*", "factor"), ("/", "division by"), ("+", "term"), ("-", "term"):
                message = f"A {what} `{name}` is missing at `{quote(node)}`."
                yield Edit(node, f"({text(node)}) {sign} {name}", message, is_amount=sign in "*/")


def _values(function: ast.FunctionDef) -> list[ast.expr]:
    """Return the expressions that stand for data: not `np`, a called function, or `i, j`."""
    others = {call.func for call in find(function, ast.Call)}
    others |= {a.value for a in find(function, ast.Attribute) if a.attr in ("shape", "size")}
    others |= {s.slice for s in find(function, ast.Subscript) if isinstance(s.slice, ast.Tuple)}
    kinds = ast.Name, ast.BinOp, ast.Call, ast.Subscript, ast.Attribute
    sequences = ast.List, ast.ListComp, ast.Tuple
    return [
        node
        for node in find(function, ast.expr)
        if isinstance(node, kinds + sequences)
        and not isinstance(getattr(node, "ctx", None), ast.Store)
        and node not in others
        and getattr(node, "id", "") not in ("np", "sp", "math")
    ]


def _filled(function: ast.FunctionDef) -> set[str]:
    """Return the names of what the function puts things into."""
    methods = [a for a in find(function, ast.Attribute) if a.attr in ("append", "extend", "insert")]
    items = [each for each in find(function, ast.Subscript) if isinstance(each.ctx, ast.Store)]
    sums = [each for each in find(function, ast.AugAssign) if isinstance(each.value, ast.List)]
    filled = [*(a.value for a in methods), *(i.value for i in items), *(s.target for s in sums)]
    return {*map(text, filled)}


def _origins(function: ast.FunctionDef) -> list[tuple[str, ast.expr]]:
    """Pair each loop variable with what it runs over, and each name with the call that sets it."""
    loops: list[Any] = [*find(function, ast.For), *find(function, ast.comprehension)]
    calls = [each for each in find(function, ast.Assign) if isinstance(each.value, ast.Call)]
    origins = [(text(each.target), each.iter) for each in loops]
    return origins + [(text(each.targets[0]), each.value) for each in calls]


def _subject(call: ast.Call) -> str:
    """Return the `a` of `np.min(a)`, `a.min()` or `range(len(a))`."""
    inner = call.args[-1] if call.args else getattr(call.func, "value", call)
    if isinstance(inner, ast.Call) and name_of(inner) == "len" and inner.args:
        return text(inner.args[0])
    return text(inner)
