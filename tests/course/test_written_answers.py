"""Right and wrong answers that were written from the student notebooks, and model-labelled."""

from pathlib import Path

import pytest

from tests.course.answers import load, verdict_on
from tests.support import shared_data


@pytest.mark.parametrize("origin", ["shared", "ours"])
def test_each_gets_its_verdict_and_most_wrong_ones_a_cause(origin, tmp_path, monkeypatch):
    ours = Path(__file__).with_name("more_answers.json")
    cases = load(ours if origin == "ours" else shared_data("../cases/answers.json"))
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
