"""Edits within one expression. Each message says what is wrong, if its edit mends the function."""

import ast
from collections.abc import Iterator
from itertools import combinations

from labkit.course._diagnoses._repair._source import Edit
from labkit.course._diagnoses._repair._syntax import cut, find, name_of, quote, text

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


def brackets(function: ast.FunctionDef) -> Iterator[Edit]:
    """Put brackets round each run of operands, or take a pair away."""
    inner = {side for node in find(function, ast.BinOp) for side in _unbracketed(node)}
    for node in (node for node in find(function, ast.BinOp) if node not in inner):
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
                yield Edit(node, new, f"{rule}, so brackets are missing round `{cut(group)}`.")
        for i, word in enumerate(words):
            if word.startswith("("):
                new = " ".join([*words[:i], word[1:-1], *words[i + 1 :]])
                if not _is_same(new, node):
                    yield Edit(node, new, f"The brackets in `{cut(word)}` hold too much together.")


def surplus_entries(function: ast.FunctionDef) -> Iterator[Edit]:
    """Leave out an entry of a list or a tuple."""
    lists: list[ast.List | ast.Tuple] = [*find(function, ast.List), *find(function, ast.Tuple)]
    for node in (node for node in lists if isinstance(node.ctx, ast.Load)):
        for entry in node.elts:
            rest = type(node)([each for each in node.elts if each is not entry])
            yield Edit(node, text(rest), f"`{quote(node)}` has one `{quote(entry)}` too many.")


def reach(function: ast.FunctionDef) -> Iterator[Edit]:
    """Let a function, a factor or a power act on more of a formula, or on less."""
    for call in find(function, ast.Call):
        if len(call.args) == 1 and isinstance(inside := call.args[0], ast.BinOp):
            new = f"{text(call.func)}({text(inside.left)}) {_sign(inside)} ({text(inside.right)})"
            yield Edit(call, new, f"The bracket of `{quote(call)}` closes too late.")
            new = f"({text(inside.left)}) {_sign(inside)} {text(call.func)}({text(inside.right)})"
            yield Edit(call, new, f"`{quote(inside.left)}` belongs outside `{text(call.func)}`.")
    for node in find(function, ast.BinOp):
        left, right, sign = node.left, node.right, _sign(node)
        if sign == "*" and isinstance(right, ast.BinOp):
            new = f"({text(right.left)}) {_sign(right)} ({text(left)}) * ({text(right.right)})"
            yield Edit(node, new, f"`{quote(left)}` should multiply only `{quote(right.right)}`.")
        if sign == "**" and isinstance(left, ast.BinOp):
            new = f" {_sign(left)} ".join(f"({text(s)}) ** ({text(right)})" for s in _sides(left))
            yield Edit(node, new, f"`{quote(node)}` is not the same as the power of each term.")
        if isinstance(left, ast.Call) and isinstance(right, ast.Call) and left.args and right.args:
            new = f"{text(left.func)}(({text(left.args[0])}) {sign} ({text(right.args[0])}))"
            message = (
                f"`{quote(node)}` is not `{name_of(left)}` of the whole: do the `{sign}` first."
            )
            if name_of(left) == name_of(right):
                yield Edit(node, new, message)
        for call in (side for side in _sides(node) if isinstance(side, ast.Call)):
            if len(call.args) == 1:
                sides = (f"({text(call.args[0] if s is call else s)})" for s in _sides(node))
                new = f"{text(call.func)}({f' {_sign(node)} '.join(sides)})"
                message = (
                    f"`{text(call.func)}` should act on more: `{quote(node)}` leaves some out."
                )
                yield Edit(node, new, message)


def indices(function: ast.FunctionDef) -> Iterator[Edit]:
    """Exchange rows and columns, and move indices and ranges by one."""
    for node in find(function, ast.Subscript):
        array, index = text(node.value), node.slice
        if isinstance(index, ast.Tuple) and len(index.elts) == 2:
            new = f"{array}[{text(index.elts[1])}, {text(index.elts[0])}]"
            yield Edit(node, new, f"Row and column are exchanged in `{quote(node)}`.")
        else:
            new = f"{array}[:, {text(index)}]"
            yield Edit(node, new, f"`{quote(node)}` takes a row. A column is `{new}`.")
        message = (
            f"`{array}` is (rows, columns), and `{quote(node)}` is the wrong one here."
            if array.endswith(".shape")
            else f"`{quote(node)}` takes the wrong entry: an index is off by one."
        )
        for part in getattr(index, "elts", [index]):
            for end in (part.lower, part.upper) if isinstance(part, ast.Slice) else (part,):
                yield from _by_one(end, message)
    for size in (each for each in find(function, ast.Attribute) if each.attr == "size"):
        message = f"`{quote(size)}` counts all entries. `.shape` is (rows, columns)."
        yield from (Edit(size, f"{text(size.value)}.shape[{k}]", message) for k in (0, 1))
    for call in find(function, ast.Call):
        name, quoted = name_of(call), quote(call)
        if name in ("range", "arange"):
            rules = ["Look at its start.", "A range stops before its end.", "Look at its step."]
            for end, rule in zip(call.args, rules[len(call.args) == 1 :], strict=False):
                yield from _by_one(end, f"`{quoted}` is off by one. {rule}")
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
    for call in find(function, ast.Call):
        name, called, quoted = name_of(call), text(call.func), quote(call)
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
                f"`{cut(words[j])}` and `{cut(words[i])}` are in the wrong order for `{name}`."
            )
            yield Edit(call, f"{called}({', '.join(words)})", message)
        if first:
            yield Edit(call, text(first), f"`{called}` does not belong in `{quoted}`.")


def joined_comparisons(function: ast.FunctionDef) -> Iterator[Edit]:
    """Mend `a > 5 & b > 5`, and `a and b > 5`."""
    for node in find(function, ast.Compare):
        for sign in "&|":
            if len(node.ops) > 1 and f" {sign} " in text(node):
                new = "(" + text(node).replace(f" {sign} ", f") {sign} (") + ")"
                yield Edit(node, new, f"`{sign}` binds tighter than a comparison: write `{new}`.")
    for joined in find(function, ast.BoolOp):
        word, (*firsts, last) = "and" if isinstance(joined.op, ast.And) else "or", joined.values
        if isinstance(last, ast.Compare) and not isinstance(firsts[0], ast.Compare):
            ending = text(last).removeprefix(text(last.left))
            new = f" {word} ".join([*(text(each) + ending for each in firsts), text(last)])
            yield Edit(joined, new, f"Each side of `{word}` needs its own comparison: `{new}`.")


def conditions(function: ast.FunctionDef) -> Iterator[Edit]:
    """Change comparisons, and the way in which they are joined."""
    for node in find(function, ast.Compare):
        sides = [f"({text(side)})" for side in (node.left, *node.comparators)]
        signs = [_COMPARISONS.get(type(op), "in") for op in node.ops]
        for k, old in enumerate(signs):
            for sign in _COMPARISONS.values():
                rest = zip([*signs[:k], sign, *signs[k + 1 :]], sides[1:], strict=True)
                new = " ".join([sides[0], *(" ".join(pair) for pair in rest)])
                fault = "decides wrongly when both sides are equal"
                fault = fault if old[0] == sign[0] else "is the wrong comparison"
                fault = "asks for the very same object. `==` compares" if old == "is" else fault
                yield Edit(node, new, f"The `{old}` in `{quote(node)}` {fault}.")
        message = f"`{quote(node)}` forgets that `{quote(node.left)}` can be negative: use `abs`."
        yield Edit(node.left, f"abs({text(node.left)})", message)
    for joined in find(function, ast.BoolOp):
        old, other = ("and", "or") if isinstance(joined.op, ast.And) else ("or", "and")
        new = f" {other} ".join(f"({text(each)})" for each in joined.values)
        yield Edit(joined, new, f"`{quote(joined)}` needs `{other}`, not `{old}`.")
    for branch in [*find(function, ast.If), *find(function, ast.IfExp)]:
        test = branch.test  # type: ignore[attr-defined]
        yield Edit(test, f"not ({text(test)})", f"The test `{quote(test)}` is the wrong way round.")


def operators(function: ast.FunctionDef) -> Iterator[Edit]:
    """Change an operator, exchange its operands, or leave one out."""
    for node in find(function, ast.BinOp):
        sign, quoted, (left, right) = _sign(node), quote(node), map(text, _sides(node))
        for kept, dropped in (left, right), (right, left):
            piece = f"{sign} {cut(right)}" if dropped is right else f"{cut(left)} {sign}"
            yield Edit(node, kept, f"`{piece}` does not belong in `{quoted}`.")
        for other in _MISTAKEN_FOR.get(sign, "").split() + ["**"] * (right in ("2", "3")):
            message = f"Check the `{sign}` before `{cut(right)}`: `{other}` is needed there."
            yield Edit(node, f"({left}) {other} ({right})", message)
        if sign == "*" and right in ("2", "3") and node.left in _unbracketed(node):
            message = f"Check the last `*` in `{quoted}`: a power is `**`."
            yield Edit(node, f"{left} ** {right}", message)
        if sign in ("-", "/", "@"):
            message = f"The two sides of `{quoted}` are the wrong way round."
            yield Edit(node, f"({right}) {sign} ({left})", message)
    for unary in find(function, ast.UnaryOp):
        sign = text(unary)[0].replace("n", "not")
        yield Edit(unary, text(unary.operand), f"The `{sign}` in `{quote(unary)}` is one too many.")
    for pair in find(function, ast.Tuple):
        for i, j in combinations(range(len(pair.elts)), 2):
            words = [*map(text, pair.elts)]
            words[i], words[j] = words[j], words[i]
            message = f"`{cut(words[j])}` and `{cut(words[i])}` have changed places."
            yield Edit(pair, ", ".join(words), message)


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
