"""SymPy expressions as plain trees, since SymPy's own `srepr` can only be read by running it."""

import builtins
import re
import sys
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.singleton import Singleton
from sympy.parsing import sympy_parser

_MODULES = re.compile(r"sympy\.(core|functions|logic|matrices|concrete|integrals|series|sets)\.")
# `lambdify` writes names into code, and runs that. So they may hold no call, attribute or quote.
_NAME = re.compile(r"[\w\\{}^,' +-]{1,80}")
_POWERFUL = set(dir(builtins)) - {"abs", "max", "min", "pow", "round", "sum"}


def to_tree(value: Any) -> list[Any]:
    """Return an expression or a matrix as nested lists."""
    if isinstance(value, sp.MatrixBase):
        return ["Matrix", isinstance(value, sp.Basic), value.shape, list(map(to_tree, value))]
    if isinstance(value, sp.Poly):
        return ["Poly", *map(to_tree, (value.as_expr(), *value.gens))]
    if isinstance(type(value), Singleton):
        return ["S", type(value).__name__]
    if isinstance(value, sp.Symbol):
        return ["Symbol", value.name, value.assumptions0, getattr(value, "dummy_index", None)]
    if isinstance(value, sp.Rational):
        return ["Rational", hex(value.p), hex(value.q)]
    if isinstance(value, sp.Float):
        precision = value.__getnewargs_ex__()[1]["precision"]
        return ["Float", [hex(part) for part in value._mpf_], precision]
    if isinstance(value, AppliedUndef):
        return ["Function", value.name, *map(to_tree, value.args)]
    if isinstance(value, sp.NDimArray):
        return ["Array", [int(n) for n in value.shape], list(map(to_tree, sp.flatten(value)))]
    if not (isinstance(value, sp.Basic) and _MODULES.match(type(value).__module__)):
        raise TypeError(f"SymPy's {type(value).__name__} cannot be handed in.")
    return [type(value).__module__, type(value).__name__, *map(to_tree, value.args)]


def from_tree(tree: list[Any]) -> Any:
    """Build the expression again, from SymPy's own classes and with no text among their parts."""
    match tree:
        case ["Matrix", frozen, [int(rows), int(columns)], entries]:
            matrix = sp.ImmutableMatrix if frozen else sp.Matrix
            return matrix(rows, columns, list(map(from_tree, entries)))
        case ["Array", shape, entries]:
            return sp.Array(list(map(from_tree, entries)), tuple(map(int, shape)))
        case ["Poly", *parts]:
            return sp.Poly(*map(from_tree, parts))
        case ["S", str(name)] if isinstance(type(found := _singleton(name)), Singleton):
            return found
        case ["Symbol", str(name), dict(facts), index] if _NAME.fullmatch(name):
            facts = {fact: bool(holds) for fact, holds in facts.items()}
            if index is None:
                return sp.Symbol(name, **facts)
            return sp.Dummy(name, int(index), **facts)
        case ["Rational", p, q]:
            return sp.Rational(int(p, 16), int(q, 16))
        case ["Float", parts, int(precision)]:
            return sp.Float(tuple(int(part, 16) for part in parts), precision=precision)
        case ["Function", str(name), *parts] if _is_plain_name(name):
            return sp.Function(name)(*map(from_tree, parts))
        case [str(module), str(name), *parts] if _MODULES.match(module):
            kind = vars(sys.modules[module])[name]
            if isinstance(kind, type) and issubclass(kind, sp.Basic):
                return kind(*map(from_tree, parts))
    raise TypeError(f"This part of an expression cannot be handed in: {tree!r:.60}")


def _singleton(name: str) -> Any:
    return getattr(sp.S, name, None)


def _is_plain_name(name: str) -> bool:
    return name.isidentifier() and name[0] != "_" and name not in _POWERFUL and name not in dir(np)


def refuse_code_in_text() -> None:
    """From now on, let SymPy in this process read only arithmetic.

    `sp.Matrix(answer)` and `subs` run any text that they are given, and an answer can be text.
    """
    translate = sympy_parser.stringify_expr

    def carefully(text: str, *arguments: Any) -> Any:
        names = re.findall(r"[^\W\d]\w*", text)
        risky = not text.isascii() or re.search(r"""["']|\.(?!\d|$|\s*[-+*/),])""", text)
        if risky or any(name[0] == "_" or name in _POWERFUL for name in names):
            raise sp.SympifyError(text)
        return translate(text, *arguments)

    sympy_parser.stringify_expr = carefully
