"""Data as JSON and back. Reading builds only the types that are named here, and runs no code."""

import dataclasses
import enum
import importlib
import re
import sys
from base64 import b64decode, b64encode
from collections import Counter, deque
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

_COLLECTIONS = {kind.__name__: kind for kind in (list, tuple, set, frozenset, deque)}
_GENERATORS = ("PCG64", "PCG64DXSM", "MT19937", "Philox", "SFC64")
# Objects of these packages hold only numbers. Elsewhere, only records are copied: a rig is not.
_MATHEMATICS = re.compile(r"labkit\.(mechanisms|shapes|mobile|gecko)\.")
_WITH_RECORDS = re.compile(r"labkit\.(?!course|_)|lab[\d_]")


class Values:
    """Writes and reads values. What is not data is left to `lend`, and read by `borrow`."""

    def __init__(self, lend: Callable[[Any], Any], borrow: Callable[[Any], Any]) -> None:
        self._lend, self._borrow = lend, borrow

    def write(self, value: Any) -> Any:
        """Return the value in a form that `json.dumps` takes."""
        kind, write = type(value), self.write
        if value is None or kind in (bool, float, str) or (kind is int and abs(value) < 2**63):
            return value
        if issubclass(kind, np.ndarray | np.generic):
            return self._write_array(value)
        if is_record(kind):
            return ["record", kind.__module__, kind.__name__, write(_content(value))]
        if kind.__module__.startswith("sympy.") and hasattr(kind, "free_symbols"):
            from labkit.course._grading._link._symbolic import to_tree

            return ["sympy", to_tree(value)]
        if issubclass(kind, dict | MappingProxyType):
            pairs = [[write(key), write(item)] for key, item in value.items()]
            return ["Counter" if kind is Counter else "dict", pairs]
        if issubclass(kind, tuple) and hasattr(kind, "_fields"):
            return ["named", kind.__name__, list(kind._fields), list(map(write, value))]
        for name, collection in _COLLECTIONS.items():
            if issubclass(kind, collection):
                return [name, list(map(write, value))]
        return self._write_rarer(value)

    def _write_array(self, value: Any) -> list[Any]:
        array = np.asarray(value)
        if array.dtype.kind not in "biufcU":
            return ["objects", array.shape, [self.write(item) for item in array.ravel().tolist()]]
        form = "array" if isinstance(value, np.ndarray) else "scalar"
        data = b64encode(array.tobytes()).decode()
        return [form, array.dtype.str, array.shape, data, array.flags.writeable]

    def _write_rarer(self, value: Any) -> Any:
        kind = type(value)
        if value is ...:
            return ["..."]
        if issubclass(kind, int):
            return ["int", hex(value)]
        if issubclass(kind, float | str):
            return float(value) if issubclass(kind, float) else str(value)
        if kind is complex:
            return ["complex", value.real, value.imag]
        if kind is Fraction:
            return ["Fraction", hex(value.numerator), hex(value.denominator)]
        if kind is Decimal:
            return ["Decimal", str(value)]
        if kind in (bytes, bytearray):
            return ["bytes", b64encode(value).decode()]
        if kind in (range, slice):
            return [kind.__name__, *map(self.write, (value.start, value.stop, value.step))]
        if kind is np.random.Generator:
            return ["Generator", self.write(value.bit_generator.state)]
        return ["lent", self._lend(value)]

    def read(self, written: Any) -> Any:
        """Return the value that was written, or raise if it is anything else."""
        read = self.read
        match written:
            case None | bool() | int() | float() | str():
                return written
            case ["array" | "scalar" as form, str(code), shape, data, writeable] if re.fullmatch(
                r"[<>|][biufcU]\d+", code
            ):
                array = np.frombuffer(b64decode(data), code).reshape(shape).copy()
                array.flags.writeable = bool(writeable)
                return array if form == "array" else array[()]
            case [str(name), list(items)] if name in _COLLECTIONS:
                return _COLLECTIONS[name](map(read, items))
            case ["dict" | "Counter" as name, pairs]:
                mapping = {read(key): read(item) for key, item in pairs}
                return mapping if name == "dict" else Counter(mapping)
            case ["record", str(module), str(name), content]:
                return _build(record_class(module, name), read(content))
            case ["named", str(name), fields, items]:
                return _named_tuple(name, fields, list(map(read, items)))
            case ["objects", shape, items]:
                return np.fromiter(map(read, items), object).reshape(shape)
            case ["sympy", tree]:
                from labkit.course._grading._link._symbolic import from_tree

                return from_tree(tree)
            case ["lent", description]:
                return self._borrow(description)
        return self._read_rarer(written)

    def _read_rarer(self, written: Any) -> Any:
        match written:
            case ["..."]:
                return ...
            case ["int", digits]:
                return int(digits, 16)
            case ["complex", real, imaginary]:
                return complex(real, imaginary)
            case ["Fraction", above, below]:
                return Fraction(int(above, 16), int(below, 16))
            case ["Decimal", str(digits)]:
                return Decimal(digits)
            case ["bytes", data]:
                return b64decode(data)
            case ["range" | "slice" as name, *bounds]:
                return (range if name == "range" else slice)(*map(self.read, bounds))
            case ["Generator", state]:
                state = self.read(state)
                if state["bit_generator"] in _GENERATORS:
                    bits = getattr(np.random, state["bit_generator"])()
                    bits.state = state
                    return np.random.Generator(bits)
        raise TypeError(f"This is no value: {written!r:.60}")


def is_record(kind: type) -> bool:
    """Tell whether this is a class of labkit's or of a lab's, whose objects are just data."""
    if not _WITH_RECORDS.match(kind.__module__) or "." in kind.__qualname__:
        return False
    if issubclass(kind, enum.Enum | tuple):
        return issubclass(kind, enum.Enum) or hasattr(kind, "_fields")
    if dataclasses.is_dataclass(kind) and kind.__dataclass_params__.frozen:  # type: ignore[attr-defined]
        return True
    return bool(_MATHEMATICS.match(kind.__module__)) and kind.__new__ is object.__new__


def record_class(module: str, name: str) -> Any:
    """Return the class of this name, if it is a record's."""
    if re.fullmatch(r"labkit(\.[a-z]\w*)(\._?[a-z]\w*)*", module) and _WITH_RECORDS.match(module):
        importlib.import_module(module)
    kind = vars(sys.modules[module])[name]
    if not (isinstance(kind, type) and is_record(kind)):
        raise TypeError(f"A {name} cannot be handed in.")
    return kind


def _content(record: Any) -> Any:
    if isinstance(record, enum.Enum | tuple):
        return record.name if isinstance(record, enum.Enum) else list(record)
    slots = {name: getattr(record, name) for name in getattr(record, "__slots__", ())}
    content = slots | getattr(record, "__dict__", {})
    return {name: item for name, item in content.items() if _is_state(type(record), name)}


def _is_state(kind: type, name: str) -> bool:
    """A method or a cached result that came with an object would replace labkit's own."""
    if name in getattr(kind, "__dataclass_fields__", ()):
        return True
    inherited = getattr(kind, name, None)
    return not (callable(inherited) or isinstance(inherited, property | cached_property))


def _build(kind: Any, content: Any) -> Any:
    if issubclass(kind, enum.Enum | tuple):
        return kind[content] if issubclass(kind, enum.Enum) else tuple.__new__(kind, content)
    record = object.__new__(kind)
    for name, item in content.items():
        if _is_state(kind, name) and not name.startswith("__"):
            object.__setattr__(record, name, item)
    return record


def _named_tuple(name: str, fields: list[str], items: list[Any]) -> tuple[Any, ...]:
    # Not `namedtuple`, which would compile the names.
    named = {
        field: item for field, item in zip(fields, items, strict=True) if not field.startswith("_")
    }
    return type(name, (tuple,), {key: staticmethod(item) for key, item in named.items()})(items)


def overwrite(old: Any, new: Any) -> Any:
    """Give `old` the content of `new`, in place as far as its type allows. Return the result."""
    if type(old) is not type(new) or old is new:
        return new
    if isinstance(old, np.ndarray):
        if old.size != new.size or old.dtype != new.dtype:
            return new
        if old.flags.writeable:
            if old.shape != new.shape:
                old.resize(new.shape, refcheck=False)
            old[...] = new
    elif isinstance(old, tuple):
        parts = list(map(overwrite, old, new))
        if len(old) != len(new) or any(a is not b for a, b in zip(parts, old, strict=True)):
            return new
    elif isinstance(old, list | deque):
        items = list(map(overwrite, old, new)) if len(old) == len(new) else new
        old.clear()
        old.extend(items)
    elif isinstance(old, dict):
        pairs = {key: overwrite(old.get(key), item) for key, item in new.items()}
        old.clear()
        dict.update(old, pairs)
    elif isinstance(old, set):
        old.clear()
        old.update(new)
    elif isinstance(old, np.random.Generator):
        old.bit_generator.state = new.bit_generator.state
    elif is_record(type(old)) and not isinstance(old, enum.Enum):
        for name, item in _content(new).items():
            object.__setattr__(old, name, overwrite(getattr(old, name, None), item))
    elif getattr(old, "is_Matrix", False) and type(old).__hash__ is None and old.shape == new.shape:
        old[:, :] = new
    else:
        return old if isinstance(old, int | float | str) and old == new else new
    return old
