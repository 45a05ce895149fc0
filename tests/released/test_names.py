"""Programs and notebooks written for the release keep working."""

import importlib
import inspect
import re
from argparse import ArgumentParser
from inspect import Parameter

import pytest

from labkit.cli import main
from labkit.course import Lab
from tests.released import HERE, LABS

_, *SECTIONS = re.split(r"(?m)^\[(.+)\]$", (HERE / "api.txt").read_text(encoding="utf-8"))
API = dict(zip(SECTIONS[::2], SECTIONS[1::2], strict=True))
LINE = re.compile(r"(?m)^(\w+)(?:\.(\w+)|\['(.+)'\])?(\(.*\))?(?: < (.+))?$")
BY_POSITION = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD, Parameter.VAR_POSITIONAL)
VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def broken_calls(released, current):
    """Name the parameters for which a call of the released function would not mean the same."""
    old = inspect.signature(released).parameters
    new = {k: v for k, v in inspect.signature(current).parameters.items() if k != "self"}
    broken = [
        name
        for name, added in new.items()
        if name not in old and added.default is added.empty and added.kind not in VARIADIC
    ]
    for place, (name, was) in enumerate(old.items()):
        now = new.get(name)
        if not (
            now
            and now.kind in (was.kind, was.kind not in VARIADIC and was.POSITIONAL_OR_KEYWORD)
            and (was.kind not in BY_POSITION or list(new).index(name) == place)
            and (was.default is was.empty or now.default is not now.empty)
            and (was.default in (was.empty, ...) or was.default == now.default)
        ):
            broken.append(name)
    return broken


def has_member(owner, name):
    """A class has it, declares it as a field, or sets it on its instances."""
    sources = [inspect.getsource(c) for c in owner.__mro__ if c.__module__.startswith("labkit")]
    pattern = rf"(?m)^    {name}: |\bself\.{name}\b[^=\n(]* = "
    return hasattr(owner, name) or any(re.search(pattern, source) for source in sources)


@pytest.mark.parametrize("path", API)
def test_every_name_and_parameter_stays(path):
    module = importlib.import_module(path)
    names = {name: getattr(module, name) for name in module.__all__}
    lines = LINE.findall(API[path])
    assert len(lines) == len(API[path].strip().splitlines())
    for name, member, key, parameters, bases in lines:
        assert name in names
        found = names[name]
        if key:
            assert key in found
        if bases:
            assert set(bases.split()) <= {base.__name__ for base in found.__mro__}, name
        if member:
            assert has_member(found, member), f"{name}.{member}"
        if parameters:
            released = eval(f"lambda {parameters[1:-1]}: None", dict(names))
            current = getattr(found, member) if member else found
            assert not broken_calls(released, current), f"{name}.{member}{parameters}"


@pytest.mark.parametrize(
    ("current", "broken"),
    [
        (lambda a, b=1, d=0, c=2, *more: None, []),
        (lambda a, x=1, *, c=2: None, ["b"]),
        (lambda a, d=0, b=1, *, c=2: None, ["b"]),
        (lambda a, *, b=1, c=3: None, ["b", "c"]),
        (lambda a, b, *, c=2, d: None, ["d", "b"]),
    ],
)
def test_a_changed_parameter_is_noticed(current, broken):
    assert broken_calls(lambda a, b=1, *, c=2: None, current) == broken


@pytest.mark.parametrize("line", (HERE / "commands.txt").read_text().splitlines())
def test_every_command_and_flag_stays(line, monkeypatch):
    def parse_only(parser, arguments):
        parsed, unknown = parser.parse_known_args(arguments)
        assert not unknown and callable(parsed.run)
        parsed.run = lambda _: 42
        return parsed

    monkeypatch.setattr(ArgumentParser, "parse_args", parse_only)
    assert main(line.split()) == 42


@pytest.mark.parametrize("lab", LABS)
def test_every_exercise_can_still_be_checked(lab, capsys):
    for name in LABS[lab]["exercises"]:
        Lab(lab[:2]).check(name, ...)
        assert capsys.readouterr().out.startswith("Not attempted"), name
