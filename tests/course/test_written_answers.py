"""Right and wrong answers that were written from the student notebooks, and model-labelled."""

from pathlib import Path

import pytest

from tests.course.answers import load, verdict_on
from tests.support import shared_data

OURS = Path(__file__).with_name("more_answers.json")


@pytest.mark.parametrize("origin", ["shared", "ours"])
def test_each_gets_its_verdict_and_most_wrong_ones_a_cause(origin, tmp_path, monkeypatch):
    cases = load(OURS if origin == "ours" else shared_data("../cases/answers.json"))
    monkeypatch.chdir(tmp_path)
    verdicts = [verdict_on(case) for case in cases]

    misjudged = [
        (case["exercise"], case["what"], verdict)
        for case, verdict in zip(cases, verdicts, strict=True)
        if verdict.status != case["verdict"]
    ]
    assert not misjudged
    wrong = [verdict for verdict in verdicts if verdict.status == "wrong"]
    assert sum(bool(verdict.diagnosis) for verdict in wrong) >= 0.85 * len(wrong)
    rows = [verdict.evidence for verdict in wrong if "Expected" in verdict.evidence]
    assert all(row["Expected"] != row["Yours"] for row in rows)


@pytest.mark.parametrize(
    "case", [case for case in load(OURS) if "says" in case], ids=lambda case: case["what"]
)
def test_the_true_cause_is_named(case, monkeypatch):
    monkeypatch.setattr("labkit.course._diagnoses._attempt.SEARCH_SECONDS", 30)  # Under any load.
    assert case["says"] in verdict_on(case).message
