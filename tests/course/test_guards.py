"""Answers that never return, flood the output, or change what they are given."""

import itertools
import sys
import threading
import time

import numpy as np
import pytest

from labkit.course import Exercise, Lab
from labkit.course._guards import TimeLimit, TimeLimitError, _watchdog
from tests.course.answers import run_cell


def doubling(**options):
    options = {"cases": lambda rng: [(np.ones(2),), (rng.random(3),)], "seconds": 0.2, **options}
    return Exercise("double", "Doubling", lambda values: 2 * values, hints=[], **options)


def function(body):
    lines = "".join(f"    {line}\n" for line in body.strip().splitlines())
    return run_cell(f"def answer(values):\n{lines}", {"np": np, "time": time})["answer"]


ENDLESS = {
    "plain": "k = 0\nwhile k < 1:\n    values = values * 1",
    "printing": "k = 0\nwhile k < 1:\n    print('still here', values)",
    "sleeping": "k = 0\nwhile k < 1:\n    time.sleep(0.01)",
    "in a helper": "k, step = 0, lambda: sum(range(99))\nwhile k < 1:\n    step()",
    "swallowing": "k = 0\nwhile k < 1:\n    try:\n        np.sort(np.ones(9999))\n    except:\n"
    "        pass",
    "keeping": "k = 0\nwhile k < 1:\n    try:\n        np.sort(np.ones(9999))\n"
    "    except BaseException as error:\n        values = [values, error]",
    "retrying": "k = 0\nwhile k < 1:\n    try:\n        while k < 1:\n            k -= 1\n"
    "    except Exception:\n        continue",
    "generator": "k = 0\nwhile k < 1:\n    yield k",
}


@pytest.mark.parametrize("body", ENDLESS.values(), ids=ENDLESS)
def test_an_endless_loop_is_stopped_and_quoted(body, capsys):
    tracing = sys.gettrace()
    verdict = doubling().verdict(function(body))
    assert (verdict.status, verdict.usable) == ("wrong", False)
    assert "`while k < 1:`" in verdict.message
    assert len(capsys.readouterr().out) < 2200
    assert sys.gettrace() is tracing
    assert doubling(seconds=4).verdict(lambda values: values + values).status == "right"


@pytest.mark.parametrize("call", ["svd(A)", "pinv(A)", "lstsq(A, np.ones(6))"])
def test_an_infinity_does_not_hang_the_svd(call):
    before = vars(np.linalg).copy()
    matrix = "A = np.arange(1.0, 19).reshape(6, 3) ** 2\nA[0, 0] /= 0"
    verdict = doubling().verdict(function(f"{matrix}\nreturn np.linalg.{call}"))
    assert "infinity or NaN" in verdict.message and "division by zero" in verdict.message
    assert vars(np.linalg) == before


def test_an_answer_that_returns_when_stopped_does_not_pass():
    body = "try:\n    while True:\n        time.sleep(0.01)\nexcept:\n    return 2 * values"
    assert doubling().verdict(function(body)).diagnosis == "limit"


def test_a_loop_that_fills_the_memory_is_stopped(monkeypatch):
    monkeypatch.setattr(_watchdog, "MOST_BYTES", 30_000_000)
    answer = function("kept = []\nwhile True:\n    kept.append(np.ones(10_000))")
    message = doubling(seconds=5).verdict(answer).message
    assert "filling the memory" in message
    assert "`while True:`" in message


def test_runaway_recursion_is_named():
    assert "calls itself" in doubling(seconds=4).verdict(function("return answer(values)")).message


def test_the_limit_works_off_the_main_thread():
    verdicts = []
    answer = function(ENDLESS["plain"])
    thread = threading.Thread(target=lambda: verdicts.append(doubling().verdict(answer)))
    thread.start()
    thread.join()
    assert verdicts[0].diagnosis == "limit"


def test_a_judge_s_own_time_is_not_the_answer_s():
    def slow_judge(answer, _):
        for _ in range(3000):
            answer(1.0)
        time.sleep(2.5)  # Longer than one call may wait.

    exercise = doubling(cases=None, judge=slow_judge, seconds=1)
    assert exercise.verdict(lambda values: 2 * values).status == "right"


def test_a_judge_that_swallows_the_stop_does_not_hide_it():
    def careless(answer, _):
        for _ in range(1000):
            try:
                answer(1.0)
            except Exception:
                continue

    verdict = doubling(cases=None, judge=careless).verdict(function(ENDLESS["plain"]))
    assert "`while k < 1:`" in verdict.message


def test_many_slow_calls_use_up_the_total():
    nap = TimeLimit(seconds=60, total=0.1).guard(time.sleep)
    with pytest.raises(TimeLimitError, match="too slow"):
        for _ in itertools.count():
            nap(0.03)


def test_use_goes_on_with_the_reference(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    lab = Lab("00")
    lab.exercises["double"] = exercise = doubling()
    for body in ENDLESS["printing"], "values *= 2\nreturn values":
        assert lab.use("double", function(body)) is exercise.reference
        assert "does not work yet" in capsys.readouterr().out


def test_a_changed_argument_is_named_and_shown():
    verdict = doubling(seconds=4).verdict(function("values *= 2\nreturn values"))
    assert (verdict.status, verdict.usable) == ("wrong", False)
    assert "changes its argument `values`" in verdict.message
    assert verdict.evidence == {"values before": "[1, 1]", "values after": "[2, 2]"}


def test_a_change_is_noticed_in_a_judge_and_inside_a_list():
    exercise = doubling(cases=None, judge=lambda answer, _: answer([np.ones(2)]), seconds=4)
    assert exercise.verdict(function("values[0][1] = 5")).diagnosis == "changed argument"


def test_a_change_that_the_task_allows_is_right():
    def in_place(values):
        values *= 2
        return values

    answer = function("values += values\nreturn values")
    assert doubling(may_change=["values"], seconds=4).verdict(answer).status == "right"
    exercise = Exercise("f", "F", in_place, cases=lambda _: [(np.ones(2),)], hints=[])
    assert exercise.verdict(answer).status == "right"
