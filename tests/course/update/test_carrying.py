"""Work finds its place in a lab that has been rewritten, and Run All still works."""

import itertools
import random

import pytest

from tests.course.update.support import (
    LAB,
    Editing,
    exercise,
    files,
    function,
    publish,
    question,
    run_all,
    sources,
    start,
    update,
    value,
)

pytestmark = pytest.mark.usefixtures("toy_course")

DOUBLE = exercise("double", function("double(x)", "return 2 * x"))
ROOT = exercise("root", function("root(x)", "return 0"))
SIZE = exercise("size", value("size = 0"))
WHY, HOW = question("Why is that?"), question("How so?")
OLD = [
    "md:# Lab",
    "from math import floor, sqrt",
    *DOUBLE,
    "SCALE, UNUSED = 8, 0\nparts = []\nfor n in (1, 2):\n    parts.append(n * SCALE)",
    "def scaled(x):\n    return SCALE * x\n\nprint('an old figure')",
    *ROOT,
    *SIZE,
    *WHY,
    *HOW,
    "md:## Sources",
]
ANSWERS = {
    "def double": "def double(x):\n    return x + x  # mine",
    "def root": "def root(x):\n    return sqrt(scaled(double(x) / 2))",
    "size = ...": "side = sum([part for part in parts])\nsize = floor(side / SCALE)",
}
RIGHT = {"double": 4, "root": 4, "size": 3}


@pytest.fixture(autouse=True)
def worked_copy(toy_course):
    publish(*OLD)
    start()
    with Editing() as lab:
        for blank, answer in ANSWERS.items():
            lab.write(blank, answer)
        lab.write("Double-click", "Just because.")
        lab.write("Double-click", "Like so.")


def following(texts, part):
    return texts[next(k for k, text in enumerate(texts) if part in text) + 1]


def test_answers_follow_their_exercises_and_find_what_they_used():
    new = exercise("new", function("new(x)", "return x"))
    publish("md:# New", "import os", *SIZE, *new, *ROOT, *HOW, *DOUBLE, *WHY)
    update()
    lab, kept = sources()
    assert run_all()[1] == RIGHT | {"new": ...}
    assert [following(lab, words) for words in ("Why is", "How so")] == [
        "Just because.",
        "Like so.",
    ]
    assert lab[lab.index(ANSWERS["def double"]) + 1] == DOUBLE[2]
    assert not kept and not any("old figure" in text or "UNUSED" in text for text in lab)


def test_nothing_is_added_where_the_lab_still_has_it():
    publish("md:# Corrected", "from math import sqrt, pi, floor", *OLD[2:])
    update()
    assert len(sources()[0]) == len(OLD) and run_all()[1] == RIGHT


def test_an_answer_whose_exercise_has_left_is_kept_and_checked_at_the_end():
    publish("import os", "sqrt = scaled = SCALE = 'something else'", *DOUBLE, "md:## Sources")
    update()
    lab, kept = sources()
    assert lab[-1] == "## Sources" and {ANSWERS["def root"], ANSWERS["size = ..."]} <= set(kept)
    names, got = run_all()
    assert got == RIGHT
    assert names["sqrt"] == names["scaled"] == names["SCALE"] == "something else"


def test_an_answer_does_not_spoil_the_names_of_the_new_lab():
    publish("side, SCALE, parts = 'left', 1, None", *SIZE, "seen = side, SCALE, parts")
    update()
    names, got = run_all()
    assert got == RIGHT and names["seen"] == ("left", 1, None)


def test_a_corrected_function_reaches_the_answer_that_calls_it():
    publish(*[text.replace("SCALE * x", "SCALE * x * 4") for text in OLD])
    update()
    assert run_all()[1]["root"] == 8


def test_a_reply_never_lands_under_another_question():
    publish("import os", *question("Why is that not so?"), *question("How\nso?", "### Question 2"))
    update()
    lab, kept = sources()
    assert "Double-click" in following(lab, "not so") and following(lab, "How") == "Like so."
    assert following(kept, "Why is that?") == "Just because."


def test_a_reply_in_a_cell_of_its_own_stays_with_its_question():
    with Editing() as lab:
        lab.write("Just because", "*Double-click here to write your answer.*")
        lab.add("md:My reasons.", after="Double-click")
        lab.add("md:On the sources.", after="## Sources")
    publish("import os", *HOW, *question("What else?"))
    update()
    lab, kept = sources()
    assert kept.index("My reasons.") > kept.index("### An earlier question\n\nWhy is that?")
    assert lab.index("On the sources.") < lab.index(HOW[0][3:])


def test_a_blank_takes_the_new_blank_or_goes():
    publish(*OLD)
    LAB.unlink()
    start()
    with Editing() as lab:
        lab.add("md:A note.", after="# Lab")
    publish("import os", *exercise("double", function("double(y)", "return y")))
    update()
    lab, kept = sources()
    assert not kept and "A note." in lab and following(lab, "Exercise").startswith("def double(y)")


def test_a_renamed_answer_and_new_given_lines_work_over_two_updates():
    for version in ("1", "2"):
        answer = f"OFFSET = {version}\n\n" + function("twice(x)", "return 2 * x")
        publish("import os", *exercise("double", answer, "twice"), "later = OFFSET")
        update()
        names, got = run_all()
        assert got == RIGHT and names["later"] == int(version)


def test_an_answer_returns_with_its_exercise_and_nothing_piles_up():
    for imports in ("import os", "import sys"):
        publish(imports, "SCALE = 'other'")
        update()
        assert run_all()[1] == RIGHT
        assert sum(text.count("def scaled") for text in sources()[1]) == 1
    publish(*OLD)
    update()
    lab, kept = sources()
    assert not kept and len(lab) == len(OLD) and run_all()[1] == RIGHT
    assert following(lab, "How so") == "Like so."


def test_a_challenge_and_code_to_mend_are_answers_too():
    mend = exercise("mend", "def mend(x):\n    return x - 1")
    best = exercise("best", value("best = 1"), to="challenge")
    publish("import os", *mend, *best)
    update()
    with Editing() as lab:
        lab.write("def mend", "def mend(x):\n    return x + 1")
        lab.write("best = ...", "best = 7")
    publish("import sys", *best, mend[0], "def mend(x):\n    return x - 2", mend[2])
    update()
    assert run_all()[1] == RIGHT | {"mend": 3, "best": 7}
    assert {"best = 7", "def mend(x):\n    return x + 1"} <= set(sources()[0])


def test_own_cells_stay_beside_their_exercise_unless_they_clash():
    loop = "for k in [floor(5.5)]:\n    tried = double(k)"
    picture = {"a.png": {"image/png": "aGk="}}
    with Editing() as lab:
        lab.add("md:![](attachment:a.png)", after='check("double"').attachments = picture
        lab.add(loop, after="attachment:")
        lab.add("old = scaled(1)", after="tried =")
        lab.add("os = 'mine'", after="old =")
    publish("import os", *SIZE, *DOUBLE, "here = os.sep")
    update()
    lab, kept = sources()
    assert following(lab, 'check("double"') == "![](attachment:a.png)"
    assert loop in lab and {"old = scaled(1)", "os = 'mine'"} <= set(kept)
    assert [each.attachments for each in Editing().cells if "attachments" in each] == [picture]
    names, _ = run_all()
    assert (names["tried"], names["old"], names["os"].__name__) == (10, 8, "os")


def test_a_second_attempt_and_a_helper_move_with_the_answer():
    with Editing() as lab:
        attempt = lab.add("def double(x):\n    return helper(x)", after="# mine")
        attempt.id = lab.cells[lab.index("# mine")].id + "-copy"
        lab.add("def helper(x):\n    return 3 * x", after="Exercise: double")
    publish("import os", *SIZE, *DOUBLE)
    update()
    lab, _ = sources()
    first = lab.index("def helper(x):\n    return 3 * x")
    assert lab[first + 1 : first + 4] == [ANSWERS["def double"], attempt.source, DOUBLE[2]]
    assert run_all()[1]["double"] == 6


def test_an_edited_cell_stays_unless_the_lab_has_changed_it():
    imports = "from math import floor, sqrt\nfrom operator import *"
    with Editing() as lab:
        lab.write("from math", imports)
        lab.write("def double", "def double(x):\n    return add(x, x)")
        lab.write("## Sources", "## Sources\n\nRead these!")
    publish("md:# Lab", "import os", *OLD[2:])
    update()
    lab, kept = sources()
    assert "import os" in lab and kept == [imports] and lab[-1].endswith("Read these!")
    assert run_all()[1] == RIGHT


@pytest.mark.parametrize(
    "source", ["def double(x:\n  retur", "%%time\ndouble = floor", "!ls\n%who"]
)
def test_any_text_in_an_answer_is_carried(source):
    with Editing() as lab:
        lab.write("def double", source)
    publish("import os", *DOUBLE)
    update()
    lab, _ = sources()
    assert source in lab and ("floor" in source) == any("import floor" in text for text in lab)


@pytest.mark.parametrize("seed", range(25))
def test_no_work_is_lost_or_doubled_in_random_rewrites(seed):
    rng = random.Random(seed)
    work = [*ANSWERS.values(), "Just because.", "Like so."]
    with Editing() as lab:
        for number in range(6):
            text = rng.choice([f"md:Note {number}.", f"mine{number} = {number}"])
            work.append(lab.add(text, after=rng.choice(lab.cells).source).source)
        for each in lab.cells if seed % 3 == 0 else []:  # As after cutting and pasting everything.
            each.id = f"{rng.getrandbits(32):x}"
    for version in range(3):
        parts = [DOUBLE, ROOT, SIZE, WHY, HOW, question("New?"), ["side = n = 0"], ["md:Prose."]]
        publish(f"version = {version}", *itertools.chain(*rng.sample(parts, rng.randint(0, 8))))
        update()
        lab, kept = sources()
        assert [(lab + kept).count(text) for text in work] == [1] * len(work)
        assert run_all()[1] == RIGHT
        before = files()
        update()
        assert files() == before
