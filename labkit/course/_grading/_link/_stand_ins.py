"""Functions, classes and objects that stand in for those of the other process."""

import copy
import inspect
import operator
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from labkit.course._grading._link._values import is_record, record_class

Use = Callable[..., Any]
"""Takes the name of an operation, and its arguments."""


def _public(name: str) -> str:
    if name.startswith("_"):
        raise AttributeError(name)
    return name


# Neither comparisons nor arithmetic, by which an object could claim to be the expected value.
_OPERATORS = "getitem setitem contains index"
OPERATIONS: dict[str, Callable[..., Any]] = {
    "__call__": operator.call,
    "__getattr__": lambda owner, name: getattr(owner, _public(name)),
    "__setattr__": lambda owner, name, value: setattr(owner, _public(name), value),
    "__deepcopy__": copy.deepcopy,
    "__array__": np.asarray,
    "__enter__": lambda owner: owner.__enter__(),
    "__exit__": lambda owner: owner.__exit__(None, None, None),
    **{f"__{f.__name__}__": f for f in (repr, len, iter, next, bool, float, int, complex, hash)},
    **{f"__{name}__": getattr(operator, name) for name in _OPERATORS.split()},
}
"""All that one side may do with the other's objects."""
_WITHOUT_ARGUMENTS = ("__deepcopy__", "__array__", "__exit__")
_ALWAYS = ("__getattr__", "__setattr__", "__deepcopy__", "__repr__")


def describe(value: Any) -> dict[str, Any]:
    """Return what a stand-in needs to look like this value."""
    kind = type(value)
    if inspect.isroutine(value) or isinstance(value, type):
        form, name = "class" if isinstance(value, type) else "function", value.__name__
        owner = value
    else:
        form, name, owner = "object", kind.__name__, kind
    own = [each for each in OPERATIONS if _has_its_own(kind, each)]
    members = [each for each in [*dir(owner), *getattr(value, "__dict__", ())] if each[:1] != "_"]
    base = next(([c.__module__, c.__name__] for c in kind.__mro__ if is_record(c)), None)
    return {
        "form": form,
        "name": name,
        "members": members + own,
        "methods": [each for each in members if callable(inspect.getattr_static(value, each, 0))],
        "parameters": _parameters(value),
        "base": base,
    }


def _has_its_own(kind: type, operation: str) -> bool:
    return any(vars(base).get(operation) is not None for base in kind.__mro__[:-1])


def _parameters(value: Any) -> list[tuple[str, int, bool]] | None:
    with suppress(TypeError, ValueError):
        parameters = inspect.signature(value).parameters.values()
        return [(each.name, int(each.kind), each.default is not each.empty) for each in parameters]
    return None


def stand_in(description: dict[str, Any], use: Use) -> Any:
    """Return something that behaves as the described value does, by way of `use`."""
    name, signature = str(description["name"]), _signature(description["parameters"])
    members = [str(member) for member in description["members"]]

    def call(*arguments: Any, **keywords: Any) -> Any:
        return use("__call__", *arguments, **keywords)

    if description["form"] == "object":
        return _object(name, members, signature, description["base"], use)
    methods = {_public(each): _method(use, each) for each in description["methods"]}
    if description["form"] == "class":
        new = {"__new__": lambda _, *arguments, **keywords: call(*arguments, **keywords)}
        return type(name, (), methods | new | {"__signature__": signature})
    call.__name__ = call.__qualname__ = name
    vars(call).update(methods, __signature__=signature)
    return call


def _method(use: Use, name: str) -> Callable[..., Any]:
    return lambda *arguments, **keywords: use("__getattr__", name)(*arguments, **keywords)


def _object(name: str, members: list[str], signature: Any, base: Any, use: Use) -> Any:
    def operation(which: str) -> Callable[..., Any]:
        if which in _WITHOUT_ARGUMENTS:
            return lambda *_, **__: use(which)
        if which == "__getattr__":  # NumPy and IPython ask for many private names.
            return lambda _, member: use(which, _public(member))
        return lambda _, /, *arguments, **keywords: use(which, *arguments, **keywords)

    def attribute(member: str) -> property:
        return property(lambda _: use("__getattr__", member))

    # They are on the class, since that is where `isinstance` looks for a protocol's members.
    body: dict[str, Any] = {each: attribute(each) for each in members if each[:1] != "_"}
    body |= {each: operation(each) for each in (*members, *_ALWAYS) if each in OPERATIONS}
    if signature is not None:
        body["__signature__"] = signature
    if base:
        body["__class__"] = property(lambda _: record_class(*base))
    return type(name, (), body)()


def _signature(parameters: Any) -> inspect.Signature | None:
    if parameters is None:
        return None
    empty = inspect.Parameter.empty
    return inspect.Signature(
        [
            inspect.Parameter(name, kind, default=None if optional else empty)
            for name, kind, optional in parameters
        ]
    )
