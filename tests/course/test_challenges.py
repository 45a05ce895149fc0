"""A score must mean what it says."""

from dataclasses import replace

import numpy as np
import pytest

from labkit import InputError
from labkit.course import Challenge


def estimate(estimator, rng):
    samples = rng.standard_cauchy((50, 31))
    errors = np.abs([estimator(row.copy()) for row in samples])
    if errors.shape != (50,):
        raise InputError("One number is asked for.")
    return errors


MIDDLE = Challenge(
    "middle",
    "Find the middle",
    run=estimate,
    score=np.mean,
    draw=lambda axes, errors: axes.plot(errors),
    baseline=lambda samples: np.mean(samples),
    best=lambda samples: np.median(samples),
    unit="mean error",
    lower_is_better=True,
    hints=["Sort them."],
)


@pytest.mark.parametrize(
    ("answer", "says"),
    [
        (lambda x: np.max(x), "The baseline is still ahead."),
        (lambda x: sum(x) / len(x), "You equal the baseline."),
        (lambda x: np.mean(np.sort(x)[2:-2]), "You beat the baseline."),
        (lambda x: np.sort(x)[15], "You equal labkit's best."),
        (lambda x: 0.0, "You beat labkit's best."),
    ],
)
def test_all_three_meet_the_same_cases(answer, says):
    assert replace(MIDDLE, draw=None).attempt(answer, seed=4).standing == says


def test_another_seed_draws_other_cases_and_the_page_shows_them():
    first, second = (MIDDLE.attempt(lambda x: x[0], seed) for seed in (0, 1))
    assert all(a != b for a, b in zip(first.scores, second.scores, strict=True))
    assert "<img" in first._repr_html_() and "Sort them." in first._repr_html_()


def blank(samples):
    raise NotImplementedError


@pytest.mark.parametrize(
    ("answer", "status", "says"),
    [
        (blank, "not attempted", "Replace"),
        (MIDDLE.best, "not attempted", "labkit's own"),
        (lambda x: x, "wrong", "One number"),
        (lambda x: np.nan, "wrong", "NaN"),
        (lambda x: x[99], "wrong", "IndexError"),
    ],
)
def test_an_answer_that_cannot_be_scored_is_told_why(answer, status, says):
    verdict = MIDDLE.attempt(answer)
    assert verdict.status == status and says in verdict.message
