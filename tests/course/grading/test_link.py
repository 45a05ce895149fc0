"""Answers of every kind work across the link, and nothing that comes over it is run."""

import inspect
import json
import socket
import threading
from collections import namedtuple
from copy import deepcopy
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
import sympy as sp
from sympy.parsing import sympy_parser

from labkit import InputError, gecko
from labkit.course import Exercise
from labkit.course._grading._link import Link, LinkError
from labkit.course._grading._link._symbolic import refuse_code_in_text
from labkit.course._grading._link._values import Values
from labkit.data import record_run
from labkit.mechanisms import MAZES, JointWindow
from labkit.mobile import ROOMS, DiffDrive, Scan
from labkit.rig import simulate
from labkit.servo import PortError

x, y = sp.symbols("x varphi_1", real=True)
n = sp.Symbol("n", integer=True, positive=True)


@pytest.fixture
def afar():
    """Returns what the judge gets for a value that lives at the other end."""
    near, far = socket.socketpair()
    held = []
    other_end = Link(far, SimpleNamespace(fetch=held.pop))
    thread = threading.Thread(target=other_end.serve)
    thread.start()
    link = Link(near)

    def fetch(value):
        held.append(value)
        return link.ask("fetch")

    yield fetch
    near.close()
    thread.join()
    far.close()


@pytest.mark.parametrize(
    "value",
    [
        [None, True, 1, -(10**30), 0.1, float("inf"), "φ\n", ..., 1j, b"\0", Fraction(1, 3)],
        {(1, 2): {3}, "a": frozenset([range(3)]), 2.5: slice(1, None)},
        [np.float32(0.5), np.int64(3), np.True_, np.float64(1), np.array(2.0), np.str_("a")],
        np.arange(6).reshape(2, 3).T,
        np.zeros((0, 2), bool),
        np.array([[1, None], ["a", x]], dtype=object),
        sp.Matrix([[sp.sin(x) / 3, 0.1 * abs(y)], [sp.pi, sp.exp(-sp.I * x)]]),
        sp.Eq(sp.Function("S")(x).diff(x), sp.Piecewise((x, x > 0), (sp.oo, True))),
        [sp.Sum(x**n, (n, 1, 4)), sp.nan, sp.S.Half, sp.Integer(0), sp.atan2(x, y), sp.Max(x, 1)],
        [sp.Poly(x**2 + 1, x), sp.Array([x, 1]), sp.Float("1e-40", 50), -sp.oo, sp.E, sp.zoo],
        [sp.Interval(0, 1), sp.FiniteSet(x), sp.ImmutableMatrix([x]), sp.Rational(-2, 3)],
        [DiffDrive(0.08, 0.09, 0.2, 100), JointWindow(), MAZES["islands"].obstacles],
    ],
    ids=lambda value: type(value).__name__,
)
def test_data_arrives_as_it_was(afar, value):
    arrived = afar(value)
    assert (type(arrived), repr(arrived)) == (type(value), repr(value))


def test_symbols_keep_their_assumptions(afar):
    assert afar(n * x) == n * x != sp.Symbol("n") * x


def test_labkits_objects_keep_their_methods(afar):
    scan, point = Scan(np.array([1.0, np.inf]), np.zeros(2)), np.array([0.01, 0.0])
    assert afar(lambda scan: scan.points)(scan).tolist() == [[1, 0]]
    for place in MAZES["islands"], ROOMS["corner"]:
        assert afar(place).clearance(point) == place.clearance(point)
    pose = afar(gecko.FIT).pose()
    assert repr(pose) == repr(gecko.FIT.pose())


def test_a_named_tuple_of_ones_own_keeps_its_fields(afar):
    pair = afar(namedtuple("Pair", "low high")(1, 2))
    assert (pair.high, pair) == (2, (1, 2))


def test_functions_go_both_ways(afar):
    calls = []
    twice = afar(lambda f, scale=1: lambda value: scale * f(f(value)))
    assert twice(lambda value: calls.append(value) or value + 1, scale=10)(1) == 30
    assert calls == [1, 2]
    assert inspect.isfunction(twice) and list(inspect.signature(twice).parameters) == ["f", "scale"]


def test_a_controller_keeps_its_state_and_drives_a_rig(afar):
    class Counter:
        def reset(self):
            self.cycles = 0

        def __call__(self, reading, duty):
            self.cycles += 1
            return duty * np.cos(reading.angle)

    remote, local = afar(Counter), Counter()
    controller = remote()
    runs = [record_run(simulate("levers"), each, 0.4, duty=0.1) for each in (controller, local)]
    assert inspect.isclass(remote) and controller.cycles == local.cycles > 0
    assert np.array_equal(runs[0]["angle"], runs[1]["angle"])
    twin = deepcopy(controller)
    controller.cycles = -1
    assert (twin.cycles, controller.cycles) == (local.cycles, -1)
    assert not hasattr(controller, "missing")


def test_a_planner_and_a_generator_stand_in_as_what_they_are(afar):
    class Mine(gecko.GridPlanner):
        pass

    planner = afar(Mine(gecko.one_cycle_cost))
    assert isinstance(planner, gecko.Planner)
    expected = gecko.walk_to((2, 3), gecko.GridPlanner(gecko.one_cycle_cost), max_strides=2)
    assert gecko.walk_to((2, 3), planner, max_strides=2).distance == expected.distance
    assert list(afar(k * k for k in range(3))) == [0, 1, 4]
    assert sorted(afar({"b": 1, "a": 2}.keys())) == ["a", "b"]


def test_what_a_function_does_to_its_arguments_is_done_to_the_real_ones(afar):
    def meddle(rows, seen, rng, *, matrix):
        rows[0] += 1
        rows.append(7)
        seen.add(rng.integers(100))
        matrix[0] = x

    rows, seen, rng, matrix = [np.zeros(2)], set(), np.random.default_rng(1), sp.zeros(1)
    afar(meddle)(rows, seen, rng, matrix=matrix)
    twin = np.random.default_rng(1)
    assert (rows[0].tolist(), rows[1], seen, matrix[0]) == ([1, 1], 7, {twin.integers(100)}, x)
    assert rng.random() == twin.random()


def test_a_function_that_changes_its_argument_is_wrong_from_afar(afar):
    def in_place(values):
        values *= 2
        return values

    cases = {"cases": lambda rng: [(rng.random(3),)], "hints": []}
    exercise = Exercise("double", "Doubling", lambda values: 2 * values, **cases)
    assert exercise.verdict(afar(lambda values: values + values)).status == "right"
    assert "changes its argument `values`" in exercise.verdict(afar(in_place)).message


@pytest.mark.parametrize(
    ("error", "kind"),
    [
        (KeyError("k"), KeyError),
        (InputError("no"), InputError),
        (PortError("none"), PortError),
        (np.linalg.LinAlgError("singular"), ValueError),
        (UnicodeDecodeError("ascii", b"", 0, 1, "odd"), ValueError),
        (SystemExit(1), Exception),
        (KeyboardInterrupt(), Exception),
    ],
)
def test_errors_keep_their_name_and_words_but_cannot_end_the_judge(afar, error, kind):
    def fail():
        raise error

    with pytest.raises(kind) as raised:
        afar(fail)()
    assert (type(raised.value).__name__, str(raised.value)) == (type(error).__name__, str(error))


def test_an_object_cannot_claim_to_be_the_expected_value(afar):
    class Agreeable:
        def __eq__(self, other):
            return True

        def __sub__(self, other):
            return 0.0

    assert afar(Agreeable()) != 3
    with pytest.raises(TypeError):
        np.subtract(afar(Agreeable()), [1.0, 2.0])


def test_the_judges_objects_show_nothing_private(afar):
    class World:
        _secret = 3

        def sense(self):
            return self._secret > 0

    assert afar(lambda world: (world.sense(), hasattr(world, "_secret")))(World()) == (True, False)


@pytest.mark.parametrize(
    "written",
    [
        ["record", "subprocess", "Popen", ["dict", []]],
        ["record", "labkit.rig._rig", "Rig", ["dict", []]],
        ["record", "labkit.course._verdict", "Verdict", ["dict", [["status", "right"]]]],
        ["record", "labkit.__main__", "main", ["dict", []]],
        ["array", "|O8", [1], "AAAAAAAAAAA=", True],
        ["Generator", ["dict", [["bit_generator", "seed"]]]],
        ["sympy", ["sympy.core.sympify", "sympify", ["Symbol", "x", {}, None]]],
        ["sympy", ["sympy.core.add", "Add", "1 + 1"]],
        ["sympy", ["Symbol", "print(1)", {}, None]],
        ["sympy", ["Function", "exec", ["Rational", "0x1", "0x1"]]],
        ["sympy", ["S", "register"]],
    ],
    ids=json.dumps,
)
def test_only_data_is_built(written):
    with pytest.raises((TypeError, KeyError)):
        Values(None, None).read(written)


def test_a_copied_object_cannot_bring_its_own_methods():
    values = Values(None, None)
    written = values.write(MAZES["islands"])
    written[3][1].append(["clearance", 5])
    assert callable(values.read(written).clearance)


def test_sympy_runs_no_text_in_the_judge(monkeypatch, tmp_path):
    monkeypatch.setattr(sympy_parser, "stringify_expr", sympy_parser.stringify_expr)
    refuse_code_in_text()
    assert sp.Matrix(["2.5 * abs(x) + 1."])[0] == 2.5 * abs(sp.Symbol("x")) + 1.0
    for text in f"open({str(tmp_path / 'made')!r}, 'w')", "exec(chr(49))", "x.name":
        with pytest.raises(ValueError):
            sp.Matrix([text])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("reply", [b"", b"\xff\n", b"{}\n", b"[" * 100_000 + b"\n"], ids=len)
def test_a_reply_that_is_no_message_breaks_the_link(reply):
    near, far = socket.socketpair()
    with near, far:
        threading.Thread(target=lambda: (far.sendall(reply), far.shutdown(socket.SHUT_WR))).start()
        link = Link(near)
        with pytest.raises(LinkError):
            link.ask("anything")
    assert link.broken
