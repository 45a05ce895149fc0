"""Put small faults into the code that drives real motors, one at a time, and see which tests miss.

    pip install mutmut==3.10.0
    python -m benchmarks.mutation > first.log
    python -m benchmarks.mutation first.log      # after adding tests: only what was not killed

The faults are mutmut's changes of numbers, operators, keywords and truth values, and the deletion
of a statement. Text is left alone. mutmut's own runner passes over constants and properties, and
picks tests by function. This one runs the short tests that reach the changed line until one fails,
in a fork of one pytest session, so it needs Linux or macOS. mutation.toml explains the survivors.
"""

import gc
import importlib
import os
import signal
import sys
import threading
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any, NamedTuple

import libcst as cst
import pytest
from _pytest.runner import runtestprotocol
from libcst.metadata import MetadataWrapper, ParentNodeProvider, PositionProvider
from mutmut.mutation.mutators import mutation_operators

_BUS = "servo/test_bus.py", "servo/test_ports.py"
_RIG = "rig/test_safety.py", "rig/test_first_day.py", "rig/test_limits.py", "rig/test_connect.py"
_LOOP = "rig/test_loop.py", "rig/test_heartbeat.py"
TESTS = {
    "servo._pair": _RIG,
    "rig._rig": _RIG,
    "rig._guard": _RIG,
    "rig._joints": _RIG,
    "rig._connect": _RIG,
    "rig._kernel": ("rig/test_connect.py",),
    "servo._bus": _BUS,
    "servo._ports": _BUS,
    "rig._loop": _LOOP,
    "rig._heartbeat": _LOOP,
    "rig._controller": _LOOP,
    "rig._oscillation": ("rig/test_swings.py",),
    "bringup._stopping": ("bringup/test_stopping.py",),
}
_LEFT_OUT = ("string", "argument", "lambda")  # Wording is free, and the others nearly always crash.
_CPU_SECONDS, _SECONDS = 1, 300  # for one test, after which a mutant counts as hanging
_LONG_TEST = 30_000  # lines run in these modules; the few tests beyond it would double the time
_SURVIVED, _CRASHED = 255, 254  # a fork's exit code, unless it is the index of the test that failed


class Mutant(NamedTuple):
    name: str
    source: str  # of the whole module
    lines: range  # which a test must reach; empty for what runs on import


def mutants(module: ModuleType) -> Iterator[Mutant]:
    text = Path(str(module.__file__)).read_text(encoding="utf-8")
    tree, rows = MetadataWrapper(cst.parse_module(text)), text.splitlines(keepends=True)
    places, parents = tree.resolve(PositionProvider), tree.resolve(ParentNodeProvider)
    seen: Counter[str] = Counter()
    for node, place in places.items():
        family = [node]
        while family[-1] in parents:
            family.append(parents[family[-1]])
        if any(isinstance(n, cst.Annotation | cst.Decorator | cst.FormattedString) for n in family):
            continue
        if getattr(getattr(parents.get(node), "keyword", None), "value", "") == "strict":
            continue  # zip's check of lengths that are always equal
        function = next((n for n in family if isinstance(n, cst.FunctionDef)), None)
        statement = next((n for n in family if isinstance(n, cst.BaseSmallStatement)), node)
        lines = range(places[statement].start.line, places[statement].end.line + 1)
        if function is None or any(isinstance(n, cst.Param) for n in family):
            lines = range(0)
        for changed in _changes(node, in_function=function is not None):
            head = rows[place.start.line - 1][: place.start.column]
            tail = rows[place.end.line - 1][place.end.column :]
            if isinstance(changed, cst.BaseExpression) and getattr(node, "lpar", None):
                changed = changed.with_changes(lpar=[], rpar=[])  # They lie outside its place.
            new = head + tree.module.code_for_node(changed).strip() + tail
            source = "".join([*rows[: place.start.line - 1], new, *rows[place.end.line :]])
            old = "".join(rows[place.start.line - 1 : place.end.line])
            shown = f"without {old}" if isinstance(changed, cst.Pass) else new
            where = module.__name__.rpartition("._")[2] + (
                f".{function.name.value}" if function else ""
            )
            name = f"{where}: {' '.join(shown.split('  #')[0].split())}"
            seen[name] += 1
            yield Mutant(name if seen[name] == 1 else f"{name} #{seen[name]}", source, lines)


def _changes(node: cst.CSTNode, *, in_function: bool) -> Iterator[cst.CSTNode]:
    for kind, name, operator in mutation_operators:
        if isinstance(node, kind) and name != "assignment" and not name.startswith(_LEFT_OUT):
            yield from operator(node)
    docstring = isinstance(node, cst.Expr) and isinstance(node.value, cst.SimpleString)
    stores = isinstance(node, cst.Assign) and not isinstance(node.targets[0].target, cst.Name)
    acts = isinstance(node, cst.Expr | cst.AugAssign | cst.Raise | cst.Return)
    idle = isinstance(node, cst.Return) and getattr(node.value, "value", "") == "None"
    if in_function and (stores or acts) and not (docstring or idle):
        yield cst.Pass()


def implant(module: ModuleType, code: CodeType) -> None:
    """Give the module's functions and constants their mutated contents, wherever imported."""
    mutated: dict[str, Any] = {"__name__": module.__name__, "__file__": module.__file__}
    exec(code, mutated)
    ours = [other for name, other in sys.modules.items() if name.startswith("labkit")]
    for name, new in mutated.items():
        old = getattr(module, name, None)
        if isinstance(new, type) and new is not old:
            for member, value in vars(new).items():
                if isinstance(value, float | int) and value != vars(old)[member]:
                    setattr(old, member, value)
                _swap_code(vars(old).get(member), value)
        elif (
            isinstance(new, float | int | dict | tuple)
            and name.lstrip("_").isupper()
            and new != old
        ):
            for other in ours:
                if vars(other).get(name) is old:
                    setattr(other, name, new)
        else:
            _swap_code(old, new)


def _swap_code(old: Any, new: Any) -> None:
    for wrapper in "fget", "__wrapped__":
        old, new = getattr(old, wrapper, old), getattr(new, wrapper, new)
    if isinstance(new, FunctionType):
        old.__code__, old.__defaults__ = new.__code__, new.__defaults__
        old.__kwdefaults__ = new.__kwdefaults__


class Session:
    """A pytest plugin that runs the tests once to see what they reach, and then on each mutant."""

    def __init__(self, killed: set[str]) -> None:
        self.modules = {name: importlib.import_module(f"labkit.{name}") for name in TESTS}
        self.survived: dict[str, bool] = {}
        self._killed = killed
        self._reached: dict[pytest.Item, dict[str, Counter[int]]] = {}
        self._running: int | None = None  # in a fork, the test's index

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        # Those that may skip need a pseudo-terminal, and take real time.
        quick = [test for test in session.items if not test.get_closest_marker("skipif")]
        lengths = {test: self._trace(test) for test in quick}
        tests = sorted((t for t in quick if lengths[t] < _LONG_TEST), key=lengths.__getitem__)
        gc.freeze()
        for name, module in self.modules.items():
            own = [test for test in tests if test.path.as_posix().endswith(TESTS[name])]
            source = Path(str(module.__file__)).read_text(encoding="utf-8")
            if not self._survives(module, Mutant(name, source, range(0)), own):
                pytest.exit(f"Even the unchanged {name} is killed, so no kill would mean anything.")
            for mutant in mutants(module):
                survived = mutant.name not in self._killed and self._survives(module, mutant, own)
                self.survived[mutant.name] = survived
                print("survived" if survived else "killed", mutant.name, flush=True)
        return True

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> None:
        if self._running is not None and call.excinfo:
            os._exit(min(self._running, _CRASHED))  # A report would take longer than the test.

    def _trace(self, test: pytest.Item) -> int:
        """Note the lines that the test reaches, and return how many it runs."""
        files = {module.__file__ for module in self.modules.values()}
        reached = self._reached[test] = defaultdict(Counter)

        def on_line(frame: FrameType, *_: object) -> Any:
            if frame.f_code.co_filename in files:
                reached[frame.f_code.co_filename][frame.f_lineno] += 1
                return on_line

        threading.settrace(on_line)
        sys.settrace(on_line)
        reports = runtestprotocol(test, log=False)
        sys.settrace(None)
        threading.settrace(None)
        for report in reports:
            if report.failed:
                pytest.exit(f"{test.nodeid} fails without any mutant:\n{report.longreprtext}")
        return sum(lines.total() for lines in reached.values())

    def _survives(self, module: ModuleType, mutant: Mutant, tests: list[pytest.Item]) -> bool:
        file = str(module.__file__)
        code = compile(mutant.source, file, "exec")  # here, so that a syntax error is no kill
        chosen = [
            t for t in tests if not mutant.lines or self._reached[t][file].keys() & mutant.lines
        ]
        if not (child := os.fork()):
            verdict = _CRASHED
            try:
                implant(module, code)
                for self._running, test in enumerate(chosen):
                    signal.setitimer(signal.ITIMER_PROF, _CPU_SECONDS)
                    signal.alarm(_SECONDS)
                    runtestprotocol(test, log=False)
                verdict = _SURVIVED
            finally:
                os._exit(verdict)
        verdict = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if 0 <= verdict < _CRASHED:  # That test is likely to kill the next mutant too.
            tests.insert(0, tests.pop(tests.index(chosen[verdict])))
        return verdict == _SURVIVED


def main(logs: list[str]) -> int:
    earlier = [line for log in logs for line in Path(log).read_text(encoding="utf-8").splitlines()]
    session = Session({line[7:] for line in earlier if line.startswith("killed ")})
    here = Path(__file__).parent
    files = {str(here.parent / "tests" / file) for files in TESTS.values() for file in files}
    options = "-qs --disable-plugin-autoload -p no:cacheprovider -o addopts=--import-mode=importlib"
    if failure := pytest.main([*options.split(), *sorted(files)], [session]):
        return failure
    groups = tomllib.loads((here / "mutation.toml").read_text(encoding="utf-8"))
    explained = {name: group for group, reasons in groups.items() for name in reasons}
    survivors = [name for name, survived in session.survived.items() if survived]
    print(f"{len(session.survived)} mutants, of which {len(survivors)} survive:")
    for group, count in Counter(explained.get(name, "UNEXPLAINED") for name in survivors).items():
        print(f"  {count} {group}")
    unexplained = [name for name in survivors if name not in explained]
    print(*unexplained, sep="\n")
    return 1 if unexplained else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
