"""Committing to a prediction: in Python, on a saved page, and from the keyboard."""

import json
import re

import nbformat
import pytest
from playwright.sync_api import expect

from labkit import InputError
from labkit.cli import main
from labkit.course import Lab, Prediction, _lab, progress
from labkit.course._passes import FILE_NAME

NUMBER = Prediction(
    "drop",
    "How far does it fall in 2 s?",
    unit="m",
    answer=(18, 22),
    replies={(8, 12): "It speeds up."},
    explanation="About 20 m.",
)


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Runs the cell of the new lab's prediction, as after a restart."""
    main(["new-lab", str(tmp_path), "brakes"])
    monkeypatch.chdir(tmp_path / "solutions")
    monkeypatch.setattr(_lab, "display", (shown := []).append)

    def ask():
        Lab("brakes").predict("twice_as_fast")
        return shown[-1]

    return ask


def commit(ballot, guess):
    ballot._handle_custom_msg({"guess": guess}, [])
    return ballot._outcome


@pytest.mark.parametrize(
    ("guess", "right", "says"),
    [
        ("19,6", True, ""),
        (" 20 m", True, ""),
        ("10", False, "It speeds up."),
        ("−3", False, "It is more than that."),
        ("1e3", False, "It is less than that."),
    ],
)
def test_a_number_gets_its_own_reply(guess, right, says):
    assert NUMBER.reply(guess) == (right, says)


@pytest.mark.parametrize("guess", ["", "far", "nan", "inf", "1 to 2", "1,000"])
def test_what_is_not_one_number_is_asked_for_again(guess):
    with pytest.raises(InputError, match="Type"):
        NUMBER.reply(guess)


@pytest.mark.parametrize(
    ("fields", "says"),
    [
        ({"choices": ["a", "b"], "answer": "c"}, "none of its choices"),
        ({"choices": ["a", "b"], "answer": "a"}, "a reply to each wrong choice"),
        ({"answer": 20}, "ranges"),
        ({"answer": (22, 18)}, "ranges"),
    ],
)
def test_an_author_is_told_what_is_missing(fields, says):
    with pytest.raises(InputError, match=says):
        Prediction("p", "?", explanation="", **fields)


def test_nothing_is_given_away_before_the_student_commits(ask):
    ballot = ask()
    data, _ = ballot._repr_mimebundle_()
    unfolded = re.sub(r"<details>.*</details>", "", data["text/html"], flags=re.S)
    for text in json.dumps(ballot.get_state()), data["text/plain"], unfolded:
        assert "Twice as far" in text and "mean speed" not in text
    assert "mean speed" in data["text/html"] and "also faster" in data["text/html"]


def test_a_guess_is_final_and_remembered(ask):
    ballot = ask()
    assert commit(ballot, "") == ""
    outcome = commit(ballot, "Twice as far")
    assert "also faster" in outcome and "mean speed" in outcome and "✓" not in outcome
    assert commit(ballot, "Four times as far") == outcome
    assert ask()._outcome == outcome
    assert not any(progress().labs["brakes"].values())


def test_a_guess_among_choices_that_have_gone_is_asked_for_again(ask, tmp_path):
    entry = {"version": 1, "lab": "brakes", "prediction": "twice_as_fast", "guess": "Gone"}
    (tmp_path / "solutions" / FILE_NAME).write_text(json.dumps(entry))
    assert "✓" in commit(ask(), "Four times as far")
    assert "✓" in ask()._outcome


def test_a_guess_that_cannot_be_saved_is_still_explained(ask, tmp_path):
    (tmp_path / "solutions" / FILE_NAME).mkdir()
    outcome = commit(ask(), "Twice as far")
    assert "mean speed" in outcome and "was not saved" in outcome


@pytest.mark.browser
def test_it_works_from_the_keyboard_and_never_blocks(open_notebook):
    cells = [
        "from labkit.course import Prediction\nfrom labkit.course._ballot import Ballot",
        f"Ballot({NUMBER!r}, None, print)",
        "print('the outcome')",
        "Ballot(Prediction('p', 'Which?', choices=['a', 'b'], answer='b', replies={'a': 'No.'},"
        " explanation='Because.'), None, print)",
        "from labkit.views import Diagram\nDiagram('An outcome that is drawn.')",
    ]
    notebook = open_notebook(cells)
    notebook.run_all()
    drawn = notebook.page.locator(".jp-OutputArea-child:has(.labkit-diagram)")
    expect(drawn).to_have_css("filter", re.compile("blur"))
    keyboard, (number, choice) = (
        notebook.page.keyboard,
        notebook.page.locator("form.labkit-ballot").all(),
    )
    outcome = notebook.page.locator(".jp-OutputArea-child", has_text="the outcome")
    expect(outcome).to_have_css("filter", re.compile("blur"))
    number.locator("input").focus()
    keyboard.type("add\n")  # Outside the form, these keys add and delete cells.
    expect(number).to_contain_text("Type one number", timeout=60_000)
    number.locator("input").fill("10")
    keyboard.press("Enter")
    expect(number).to_contain_text("It speeds up.", timeout=60_000)
    expect(outcome).to_have_css("filter", "none")
    choice.locator("input").first.focus()
    for key in "ArrowDown", "Tab", "Enter":
        keyboard.press(key)
    expect(choice).to_contain_text("✓ That is what happens", timeout=60_000)
    keyboard.press("Control+s")
    expect(notebook.page.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0, timeout=60_000)
    assert len(nbformat.read(notebook.path, 4).cells) == len(cells)
    expect(notebook.page.locator(".labkit-still").first).to_be_hidden()
