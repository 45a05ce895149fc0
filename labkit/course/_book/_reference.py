"""The API reference: each public name with its signature and docstring, and never its source."""

import importlib
import inspect
import pkgutil
import re
from collections.abc import Iterator
from functools import cached_property
from textwrap import dedent
from types import ModuleType
from typing import Any

import labkit
from labkit._resources import bundled

_LONGEST_VALUE = 60  # characters
# The labs have students derive what these packages compute.
_TAUGHT = ("labkit.gecko", "labkit.haptics", "labkit.mechanisms", "labkit.mobile", "labkit.shapes")
_NO_FORMULA = "*(A formula is left out here, because a lab may ask for it.)*\n"


def reference_pages() -> dict[str, str]:
    """Return a page of MyST for each module that docs/api.md names, by the page's name."""
    promised = set(re.findall(r"labkit[.\w]*\w", bundled("docs/api.md").read_text("utf-8")))
    promised.discard("labkit.labs")  # These hold the references.
    return {f"reference/{each.__name__}": _page(each) for each in _modules(labkit, promised)}


def _modules(module: ModuleType, promised: set[str]) -> Iterator[ModuleType]:
    if getattr(module, "__all__", None):
        yield module
    for inner in pkgutil.iter_modules(getattr(module, "__path__", []), f"{module.__name__}."):
        if inner.name in promised:
            yield from _modules(importlib.import_module(inner.name), promised)


def _page(module: ModuleType) -> str:
    names = sorted(module.__all__, key=lambda name: (name.isupper(), name.lower()))
    blocks = [f"# {module.__name__}", f"```{{py:module}} {module.__name__}\n```", _prose(module)]
    return "\n\n".join(blocks + [_entry(name, getattr(module, name)) for name in names]) + "\n"


def _entry(name: str, thing: Any) -> str:
    if inspect.isclass(thing) and thing.__module__.startswith("labkit"):
        if issubclass(thing, BaseException):
            kind = f"A kind of `{thing.__base__.__name__}`." if thing.__base__ else ""
            return _directive("exception", name, f"{_prose(thing)}\n\n{kind}", depth=5)
        body = "\n\n".join([_prose(thing), *_members(thing)])
        return _directive("class", name + _signature(thing), body, depth=5)
    if inspect.isroutine(thing):
        return _directive("function", name + _signature(thing), _prose(thing), depth=5)
    return _directive("data", name, f"```python\n{_value(thing, 400)}\n```", depth=5)


def _members(owner: type) -> Iterator[str]:
    ours = [base for base in reversed(owner.__mro__) if base.__module__.startswith("labkit")]
    for name in dict.fromkeys(name for base in ours for name in vars(base) if name[0] != "_"):
        member = inspect.getattr_static(owner, name)
        if isinstance(member, property | cached_property):
            yield _directive("property", name, _prose(member), depth=4)
        elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            method = getattr(owner, name)
            yield _directive("method", name + _signature(method), _prose(method), depth=4)


def _directive(kind: str, signature: str, body: str, *, depth: int) -> str:
    return f"{'`' * depth}{{py:{kind}}} {signature}\n\n{body}\n{'`' * depth}"


class _Shown(str):
    def __repr__(self) -> str:
        return str(self)


def _signature(thing: Any) -> str:
    """Without the annotations, which say less than the docstring and take more room."""
    parameters = [
        each.replace(
            annotation=each.empty,
            default=each.empty if each.default is each.empty else _Shown(_value(each.default)),
        )
        for each in inspect.signature(thing).parameters.values()
        if each.name != "self" and not each.name.startswith("_")
    ]
    return str(inspect.Signature(parameters))


def _value(value: Any, longest: int = _LONGEST_VALUE) -> str:
    if inspect.isroutine(value):
        return value.__name__ if value.__name__.isidentifier() else "..."
    if hasattr(value, "keys") and len(repr(value)) > longest:
        text = "{" + ", ".join(f"{key!r}: ..." for key in value) + "}"
    else:
        text = repr(dict(value) if hasattr(value, "keys") else value)
    return "..." if len(text) > longest or "<" in text else text


def _prose(thing: Any) -> str:
    """Return the docstring as Markdown."""
    text = inspect.getdoc(thing) or ""
    if inspect.isclass(thing) and text.startswith(f"{thing.__name__}("):
        return ""  # A dataclass without a docstring is given its signature as one.
    home = inspect.getmodule(getattr(thing, "fget", thing))
    taught = home is not None and home.__name__.startswith(_TAUGHT)
    paragraphs = []
    for paragraph in text.split("\n\n"):
        words, prompt, example = paragraph.partition(">>> ")
        if section := re.fullmatch(r"([A-Z]\w+):\n(    .*)", words, re.S):
            words = f"**{section[1]}**\n\n{_items(dedent(section[2]))}\n"
        elif not words.startswith("    "):
            words = _escaped(words)
        elif taught and re.search("[=←]", words):
            words = _NO_FORMULA
        paragraphs.append(words + (f"```pycon\n{prompt}{example}\n```" if prompt else ""))
    return "\n\n".join(paragraphs)


def _items(section: str) -> str:
    """Make a list of the lines "name: meaning" in a section such as Args."""
    return "\n".join(
        f"- `{item[1]}`: {_escaped(item[2])}"
        if (item := re.match(r"(\*{0,2}\w+(?:, \w+)*): (.*)", line))
        else _escaped(line.strip())
        for line in section.splitlines()
    )


def _escaped(words: str) -> str:
    """In a docstring, only `code` is markup."""
    return re.sub(r"(`[^`]*`)|([*_<$\[\\])", lambda found: found[1] or f"\\{found[2]}", words)
