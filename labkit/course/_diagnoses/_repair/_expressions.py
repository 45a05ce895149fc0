"""Edits within one expression. Each message says what is wrong, if its edit mends the function."""

import ast
from collections.abc import Iterator
from itertools import combinations
from typing import Any, TypeVar

from labkit.course._diagnoses._repair._source import Edit

Node = TypeVar("Node")
text = ast.unparse

_SIGNS: dict[type, tuple[str, int]] = {
    ast.BitOr: ("|", 0), ast.BitAnd: ("&", 1), ast.Add: ("+", 2), ast.Sub: ("-", 2),
    ast.Mult: ("*", 3), ast.Div: ("/", 3), ast.FloorDiv: ("//", 3), ast.Mod: ("%", 3),
    ast.MatMult: ("@", 3), ast.Pow: ("**", 4),
}  # fmt: skip
_MISTAKEN_FOR = {
    "+": "- *", "-": "+", "*": "/ @ +", "/": "* //", "//": "/ %", "@": "*", "&": "|", "|": "&",
    "**": "*",
}  # fmt: skip
_COMPARISONS: dict[type, str] = {
    ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!=",
    ast.Is: "is",
}  # fmt: skip
_LOOK_ALIKE = [
    "sin cos tan", "tan tanh", "arctan arctanh tanh", "atan atanh", "arcsin arccos arctan cos",
    "asin acos", "min max", "minimum maximum", "min argmin", "max argmax", "argmin argmax",
    "mean median max min sum", "sum cumsum len", "radians degrees", "deg2rad rad2deg",
    "int round", "floor ceil round", "any all", "vstack hstack column_stack", "append extend",
    "isinf isfinite isnan", "zeros ones", "sqrt square", "binary_dilation binary_erosion",
]  # fmt: skip
_STEPS = {
    "-({})": "`{}` has the wrong sign.",
    "abs({})": "`{}` can be negative, and only its size should count here: use `abs`.",
    "_np.radians({})": "`{}` is in degrees, and radians are needed here.",
    "_np.degrees({})": "`{}` is in radians, and degrees are needed here.",
    "({}) / 2": "`{}` is twice what is needed here.",
    "({}) * 2": "`{}` is half of what is needed here.",
    "({}) ** 2": "`{}` should be squared.",
    "_np.sqrt({})": "A root is missing, of `{}`.",
    "_np.transpose({})": "Rows and columns of `{}` are exchanged: `.T` turns them round.",
    "({})[0]": "`{}` holds several things, and only its entry `[0]` is needed.",
    "({})[1]": "`{}` holds several things, and only its entry `[1]` is needed.",
    "_np.sum({})": "`{}` is an array, and its sum is needed here.",
    "_np.array({})": "`{}` must be an array here: use `np.array`.",
    "round({})": "`{}` must be rounded to a whole number here.",
    "({}) + 1": "`{}` is too small by one.",
    "({}) - 1": "`{}` is too large by one.",
}


def brackets(function: ast.FunctionDef) -> Iterator[Edit]:
    """Put brackets round each run of operands, or take a pair away."""
    inner = {side for node in _all(function, ast.BinOp) for side in _unbracketed(node)}
    for node in (node for node in _all(function, ast.BinOp) if node not in inner):
        words = _chain(node)
        for i, j in combinations(range(0, len(words), 2), 2):
            group = " ".join(words[i : j + 1])
            new = " ".join([*words[:i], f"({group})", *words[j + 1 :]])
            rule = (
                "`*`, `/` and `%` are worked from left to right"
                if {*words[max(i - 1, 1) : j + 2 : 2]} <= {"*", "/", "%", "//", "@"}
                else "Powers come first, then `*` and `/`, then `+` and `-`, from left to right"
            )
            if not _is_same(new, node):
                yield Edit(node, new, f"{rule}, so brackets are missing round `{_cut(group)}`.")
        for i, word in enumerate(words):
            if word.startswith("("):
                new = " ".join([*words[:i], word[1:-1], *words[i + 1 :]])
                if not _is_same(new, node):
                    yield Edit(node, new, f"The brackets in `{_cut(word)}` hold too much together.")


def reach(function: ast.FunctionDef) -> Iterator[Edit]:
    """Let a function, a factor or a power act on more of a formula, or on less."""
    for call in _all(function, ast.Call):
        if len(call.args) == 1 and isinstance(inside := call.args[0], ast.BinOp):
            new = f"{text(call.func)}({text(inside.left)}) {_sign(inside)} ({text(inside.right)})"
            yield Edit(call, new, f"The bracket of `{_quote(call)}` closes too late.")
            new = f"({text(inside.left)}) {_sign(inside)} {text(call.func)}({text(inside.right)})"
            yield Edit(call, new, f"`{_quote(inside.left)}` belongs outside `{text(call.func)}`.")
    for node in _all(function, ast.BinOp):
        left, right, sign = node.left, node.right, _sign(node)
        if sign == "*" and isinstance(right, ast.BinOp):
            new = f"({text(right.left)}) {_sign(right)} ({text(left)}) * ({text(right.right)})"
            yield Edit(node, new, f"`{_quote(left)}` should multiply only `{_quote(right.right)}`.")
        if sign == "**" and isinstance(left, ast.BinOp):
            new = f" {_sign(left)} ".join(f"({text(s)}) ** ({text(right)})" for s in _sides(left))
            yield Edit(node, new, f"`{_quote(node)}` is not the same as the power of each term.")
        if isinstance(left, ast.Call) and isinstance(right, ast.Call) and left.args and right.args:
            new = f"{text(left.func)}(({text(left.args[0])}) {sign} ({text(right.args[0])}))"
            message = (
                f"`{_quote(node)}` is not `{_name(left)}` of the whole: do the `{sign}` first."
            )
            if _name(left) == _name(right):
                yield Edit(node, new, message)
        for call in (side for side in _sides(node) if isinstance(side, ast.Call)):
            if len(call.args) == 1:
                sides = (f"({text(call.args[0] if s is call else s)})" for s in _sides(node))
                new = f"{text(call.func)}({f' {_sign(node)} '.join(sides)})"
                message = (
                    f"`{text(call.func)}` should act on more: `{_quote(node)}` leaves some out."
                )
                yield Edit(node, new, message)


def indices(function: ast.FunctionDef) -> Iterator[Edit]:
    """Exchange rows and columns, and move indices and ranges by one."""
    for node in _all(function, ast.Subscript):
        array, index = text(node.value), node.slice
        if isinstance(index, ast.Tuple) and len(index.elts) == 2:
            new = f"{array}[{text(index.elts[1])}, {text(index.elts[0])}]"
            yield Edit(node, new, f"Row and column are exchanged in `{_quote(node)}`.")
        else:
            new = f"{array}[:, {text(index)}]"
            yield Edit(node, new, f"`{_quote(node)}` takes a row. A column is `{new}`.")
        is_shape = array.endswith(".shape")
        message = (
            f"`{array}` is (rows, columns), and `{_quote(node)}` is the wrong one here."
            if is_shape
            else f"An index in `{_quote(node)}` is off by one. Indices start at 0."
        )
        for part in getattr(index, "elts", [index]):
            for end in (part.lower, part.upper) if isinstance(part, ast.Slice) else (part,):
                yield from _by_one(end, message)
    for call in _all(function, ast.Call):
        name, quoted = _name(call), _quote(call)
        if name in ("range", "arange"):
            for end in call.args:
                yield from _by_one(end, f"`{quoted}` is off by one. A range stops before its end.")
        if name == "len" and call.args:
            new = f"{text(call.args[0])}.shape[1]"
            yield Edit(call, new, f"`{quoted}` counts the rows. The columns are `{new}`.")
        message = (
            f"`{quoted}` works on the wrong axis. `axis=0` runs down, and `axis=1` along rows."
        )
        others = [keyword for keyword in call.keywords if keyword.arg != "axis"]
        for extra in "", "axis=0", "axis=1", "axis=1, keepdims=True":
            arguments = ", ".join(filter(None, [*map(text, [*call.args, *others]), extra]))
            lacking = f"`{quoted}` needs `{extra}`, or it works on the whole array."
            had_one = len(others) < len(call.keywords)
            yield Edit(call, f"{text(call.func)}({arguments})", message if had_one else lacking)


def functions(function: ast.FunctionDef) -> Iterator[Edit]:
    """Call a similar function, exchange its arguments, or leave it out."""
    for call in _all(function, ast.Call):
        name, called, quoted = _name(call), text(call.func), _quote(call)
        for family in (each.split() for each in _LOOK_ALIKE if name in each.split()):
            for other in family:
                message = f"`{name}` is the wrong function in `{quoted}`. Is `{other}` meant?"
                yield Edit(call.func, called.removesuffix(name) + other, message)
        first = call.args[0] if call.args else None
        if name in ("arctan", "atan") and isinstance(first, ast.BinOp):
            message = f"`{name}` cannot tell opposite directions apart. Use `np.arctan2(y, x)`."
            yield Edit(call, f"_np.arctan2({text(first.left)}, {text(first.right)})", message)
        if name.endswith("_like") or name in ("array", "copy", "full"):
            message = f"`{quoted}` holds integers, and cuts the decimals off what is put in it."
            yield Edit(call, f"{text(call)}.astype(float)", message)
        if name == "sum" and called == name:
            yield Edit(call.func, "_np.sum", "`sum` adds up only the rows. `np.sum` adds up all.")
        for i, j in combinations(range(len(call.args)), 2):
            words = [*map(text, [*call.args, *call.keywords])]
            words[i], words[j] = words[j], words[i]
            message = (
                f"`{_cut(words[j])}` and `{_cut(words[i])}` are in the wrong order for `{name}`."
            )
            yield Edit(call, f"{called}({', '.join(words)})", message)
        if first:
            yield Edit(call, text(first), f"`{called}` does not belong in `{quoted}`.")


def joined_comparisons(function: ast.FunctionDef) -> Iterator[Edit]:
    """Mend `a > 5 & b > 5`, and `a and b > 5`."""
    for node in _all(function, ast.Compare):
        for sign in "&|":
            if len(node.ops) > 1 and f" {sign} " in text(node):
                new = "(" + text(node).replace(f" {sign} ", f") {sign} (") + ")"
                yield Edit(node, new, f"`{sign}` binds tighter than a comparison: write `{new}`.")
    for joined in _all(function, ast.BoolOp):
        word, (*firsts, last) = "and" if isinstance(joined.op, ast.And) else "or", joined.values
        if isinstance(last, ast.Compare) and not isinstance(firsts[0], ast.Compare):
            ending = text(last).removeprefix(text(last.left))
            new = f" {word} ".join([*(text(each) + ending for each in firsts), text(last)])
            yield Edit(joined, new, f"Each side of `{word}` needs its own comparison: `{new}`.")


def conditions(function: ast.FunctionDef) -> Iterator[Edit]:
    """Change comparisons, and the way in which they are joined."""
    for node in _all(function, ast.Compare):
        sides = [f"({text(side)})" for side in (node.left, *node.comparators)]
        signs = [_COMPARISONS.get(type(op), "in") for op in node.ops]
        for k, old in enumerate(signs):
            for sign in _COMPARISONS.values():
                rest = zip([*signs[:k], sign, *signs[k + 1 :]], sides[1:], strict=True)
                new = " ".join([sides[0], *(" ".join(pair) for pair in rest)])
                fault = "decides wrongly when both sides are equal"
                fault = fault if old[0] == sign[0] else "is the wrong comparison"
                yield Edit(node, new, f"The `{old}` in `{_quote(node)}` {fault}.")
        message = f"`{_quote(node)}` forgets that `{_quote(node.left)}` can be negative: use `abs`."
        yield Edit(node.left, f"abs({text(node.left)})", message)
    for joined in _all(function, ast.BoolOp):
        old, other = ("and", "or") if isinstance(joined.op, ast.And) else ("or", "and")
        new = f" {other} ".join(f"({text(each)})" for each in joined.values)
        yield Edit(joined, new, f"`{_quote(joined)}` needs `{other}`, not `{old}`.")
    for branch in [*_all(function, ast.If), *_all(function, ast.IfExp)]:
        test = branch.test  # type: ignore[attr-defined]
        yield Edit(
            test, f"not ({text(test)})", f"The test `{_quote(test)}` is the wrong way round."
        )


def operators(function: ast.FunctionDef) -> Iterator[Edit]:
    """Change an operator, exchange its operands, or leave one out."""
    for node in _all(function, ast.BinOp):
        sign, quoted, (left, right) = _sign(node), _quote(node), map(text, _sides(node))
        for kept, dropped in (left, right), (right, left):
            piece = f"{sign} {_cut(right)}" if dropped is right else f"{_cut(left)} {sign}"
            yield Edit(node, kept, f"`{piece}` does not belong in `{quoted}`.")
        for other in _MISTAKEN_FOR.get(sign, "").split() + ["**"] * (right in ("2", "3")):
            message = f"Check the `{sign}` before `{_cut(right)}`: `{other}` is needed there."
            yield Edit(node, f"({left}) {other} ({right})", message)
        if sign in ("-", "/", "@"):
            message = f"The two sides of `{quoted}` are the wrong way round."
            yield Edit(node, f"({right}) {sign} ({left})", message)
    for unary in _all(function, ast.UnaryOp):
        sign = text(unary)[0].replace("n", "not")
        yield Edit(
            unary, text(unary.operand), f"The `{sign}` in `{_quote(unary)}` is one too many."
        )
    for pair in _all(function, ast.Tuple):
        for i, j in combinations(range(len(pair.elts)), 2):
            words = [*map(text, pair.elts)]
            words[i], words[j] = words[j], words[i]
            message = f"`{_cut(words[j])}` and `{_cut(words[i])}` have changed places."
            yield Edit(pair, ", ".join(words), message)


def names(function: ast.FunctionDef) -> Iterator[Edit]:
    """Put another of the function's own names in the place of a name."""
    arguments = [each.arg for each in function.args.args]
    stored = [name.id for name in _all(function, ast.Name) if isinstance(name.ctx, ast.Store)]
    own = list(dict.fromkeys(arguments + stored))
    used = [node for node in _values(function) if isinstance(node, ast.Name)]
    outside = sorted({node.id for node in used} - {*own})
    for node in used:
        name = node.id
        # `motor1` for `motor2`: the one that is meant may occur nowhere in the function.
        numbered = [name[:-1] + digit for digit in "012" if name[-1].isdigit()]
        for other in dict.fromkeys(own + outside + numbered):
            if name in own or other not in own:
                yield Edit(node, other, f"`{name}` stands where `{other}` is needed.")
            else:
                kind = "argument" if other in arguments else "variable"
                yield Edit(
                    node, other, f"`{name}` is not the function's own. Use its {kind} `{other}`."
                )


def constants(function: ast.FunctionDef) -> Iterator[Edit]:
    """Change a number, or put an argument in its place."""
    for node in _all(function, ast.Constant):
        value: Any = node.value
        if type(value) not in (int, float):
            continue
        if 3.1 < value < 3.2:
            yield Edit(node, "_math.pi", f"{value} is too rough. Use `np.pi`.")
        if value in (30, 45, 90, 180, 360):
            message = f"{value} is in degrees, and radians are needed here."
            yield Edit(node, f"_math.radians({value})", message)
        if 0 < value < 0.2:
            yield Edit(node, "1e-8", f"{value} is too coarse: smaller values matter too.")
        for argument in function.args.args:
            message = f"The fixed number {value} stands where `{argument.arg}` is needed."
            yield Edit(node, argument.arg, message)
        for other in value + 1, value - 1, value * 2, value / 2, value * 10, value / 10:
            yield Edit(node, repr(other), f"Check the number {value}: another one belongs there.")


def missing_steps(function: ast.FunctionDef) -> Iterator[Edit]:
    """Apply one more step to a value."""
    for step, message in _STEPS.items():
        for node in _values(function):
            yield Edit(node, step.format(text(node)), message.format(_quote(node)))
    for argument in function.args.args:
        for node in _values(function):
            for sign, what in ("*", "factor"), ("/", "division by"), ("+", "term"), ("-", "term"):
                message = f"A {what} `{argument.arg}` is missing at `{_quote(node)}`."
                yield Edit(node, f"({text(node)}) {sign} {argument.arg}", message)


def _all(function: ast.FunctionDef, kind: type[Node]) -> list[Node]:
    return [node for line in function.body for node in ast.walk(line) if isinstance(node, kind)]


def _values(function: ast.FunctionDef) -> list[ast.expr]:
    """Return the expressions that stand for data: not `np`, nor a function that is called."""
    callees = {call.func for call in _all(function, ast.Call)}
    callees |= {each.value for each in _all(function, ast.Attribute) if each.attr == "shape"}
    kinds = ast.Name, ast.BinOp, ast.Call, ast.Subscript, ast.Attribute, ast.List, ast.ListComp
    return [
        node
        for node in _all(function, ast.expr)
        if isinstance(node, kinds)
        and not isinstance(getattr(node, "ctx", None), ast.Store)
        and node not in callees
        and getattr(node, "id", "") not in ("np", "sp", "math")
    ]


def _by_one(node: ast.expr | None, message: str) -> Iterator[Edit]:
    if node:
        yield from (Edit(node, f"({text(node)}) {step}", message) for step in ("+ 1", "- 1"))


def _unbracketed(node: ast.BinOp) -> list[ast.BinOp]:
    """Return the operands that are operations themselves, and need no brackets."""
    rank = _SIGNS.get(type(node.op), ("", 9))[1]
    return [
        side
        for side in _sides(node)
        if isinstance(side, ast.BinOp)
        and _SIGNS.get(type(side.op), ("", -1))[1] >= rank + (side is node.right or rank == 4)
    ]


def _chain(node: ast.BinOp) -> list[str]:
    """Return operands and operators as they are written: `a / 2 * (b + c)` has five."""

    def words(side: ast.expr) -> list[str]:
        if isinstance(side, ast.BinOp) and side in _unbracketed(node):
            return _chain(side)
        loose = isinstance(side, ast.BinOp | ast.Compare | ast.BoolOp | ast.IfExp)
        return [f"({text(side)})" if loose else text(side)]

    return [*words(node.left), _sign(node), *words(node.right)]


def _is_same(new: str, node: ast.expr) -> bool:
    try:
        return text(ast.parse(new, mode="eval")) == text(node)
    except SyntaxError:
        return True


def _sides(node: ast.BinOp) -> tuple[ast.expr, ast.expr]:
    return node.left, node.right


def _sign(node: ast.BinOp) -> str:
    return _SIGNS.get(type(node.op), ("^", 0))[0]


def _name(call: ast.Call) -> str:
    return text(call.func).rpartition(".")[2]


def _quote(node: ast.expr) -> str:
    return _cut(text(node))


def _cut(code: str) -> str:
    return code if len(code) <= 70 else f"{code[:40]} … {code[-25:]}"
