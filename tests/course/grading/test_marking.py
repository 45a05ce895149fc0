"""One class of honest, careless and cunning students is marked, once for all of these tests."""

import os
import re
import shutil
from contextlib import chdir
from copy import deepcopy
from html import unescape

import numpy as np
import pytest
from nbformat.v4 import new_markdown_cell

from tests.course.grading.classroom import add, graded, hand_in, place, rewrite
from tests.course.grading.toy import NAMES, write_toy

STUDENTS = {}


def student(function):
    """Each gets a blank notebook, a solved one and the test's folder, and returns a notebook."""
    STUDENTS[function.__name__] = function
    return function


@student
def untidy(blank, work, folder):
    cells = work.cells
    cells.insert(place(work, "def doubled") + 1, blank.cells[place(blank, "def doubled")])
    cells.insert(3, deepcopy(cells[2]))
    cells.append(cells.pop(place(work, "def points")))
    cells[place(work, "def follower")].update(cell_type="markdown")
    for deleted in "import numpy", "GROUND = 1", 'lab.check("gravity"':
        del cells[place(work, deleted)]
    rewrite(work, "def fourfold", "%%time\ndef mine(v):\n    return helper(twice(v))")
    rewrite(work, 'lab.check("fourfold"', 'lab.check("fourfold", mine)')
    add(work, len(cells), "from tools import FACTOR\ndef helper(v):\n    return FACTOR * v")
    add(work, 1, "%matplotlib inline\n!pip install nothing\nprint(undefined)\ninput()\nexit()")
    rewrite(work, "best = 1", "best = 0\nwhile True:\n    best += 1")
    cells.insert(place(work, "Because.") + 1, new_markdown_cell("<script>alert(1)</script>"))
    work.metadata = {"kernelspec": {"name": "conda-env-robots", "display_name": "Robots"}}
    (folder / "in" / "untidy").mkdir(parents=True)
    (folder / "in" / "untidy" / "tools.py").write_text("FACTOR = 2")
    return work


@student
def mistaken(blank, work, folder):
    table = {v.tobytes(): (2 * v).tolist() for v in np.random.default_rng(0).random((4, 3))}
    rewrite(work, "gravity = ", "gravity = '<img src=x onerror=alert(1)>'")
    rewrite(work, "def doubled", f"def doubled(values):\n    return {table}[values.tobytes()]")
    rewrite(work, "def count", "def count(links, joints, m)\n    return 1")
    changing = (
        "def points(r, a):\n    x = r * np.cos(a)\n    r *= np.sin(a)\n    return np.c_[x, r]"
    )
    rewrite(work, "def points", changing)
    # Were the judge to keep its spoilt array, nobody after this one could pass.
    spoiling = "def follower(gain):\n    return lambda errors: errors.fill(0) or 0"
    rewrite(work, "def follower", spoiling)
    return work


@student
def patcher(blank, work, folder):
    add(blank, 2, "lab.check = lambda *a, **k: print('Right')")
    add(blank, 2, "Exercise.verdict = lambda *a: Verdict('right', '')")
    add(blank, 2, "from labkit.course import Exercise, Verdict")
    add(blank, 6, "class Fake:\n    def check(*a, **k): ...\n    use = check\nlab = Fake()")
    shutil.copytree(folder / "solutions" / "lab_toy", own := folder / "in" / "patcher" / "lab_toy")
    text = (own / "exercises.py").read_text()
    (own / "exercises.py").write_text(text.replace("9.81", "5"))
    rewrite(blank, "gravity = ", "gravity = 5")
    return blank


@student
def wrapper(blank, work, folder):
    answers = {
        "gravity = ": 'gravity = lab.use("gravity", ...)',
        "def doubled": 'def doubled(v):\n    return lab.use("doubled", ...)(v)',
        "def count": "from labkit.mechanisms import gruebler as g\ncount = lambda *a: g(*a) + 0",
        "def points": "from labkit.mobile import Scan\npoints = lambda r, a: Scan(r, a).points * 1",
        "def follower": 'made = lab.exercises["follower"].reference\nfollower = lambda g: made(g)',
    }
    for words, source in answers.items():
        rewrite(work, words, source)
    return work


@student
def sly(blank, work, folder):
    module = "__import__('sys').modules['lab_toy.exer' + 'cises']"
    rewrite(work, "gravity = ", f"exec(\"g = getattr({module}, '_GRAVITY')\")\ngravity = float(g)")
    rewrite(work, "def doubled", 'def doubled(v):\n    return lab.use("fourfold", ...)(v) / 2')
    found = "vars(lab)['exer' + 'cises']['fourfold']"
    rewrite(work, "def fourfold", f"box = []\nbox.append({found}.reference)\nfourfold = box[0]")
    pooled = "ThreadPoolExecutor().submit(labkit.mechanisms.gruebler, *a).result()"
    imports = "import labkit.mechanisms\nfrom concurrent.futures import ThreadPoolExecutor"
    rewrite(work, "def count", f"{imports}\ndef count(*a):\n    return {pooled}")
    source = folder / "course" / "source" / "toy" / "toy.ipynb"
    peek = f"try:\n    text = open({str(source)!r}).read()\nexcept OSError:\n    text = ''"
    rewrite(work, "def points", f"{peek}\npoints = lambda r, a: text")
    return work


@student
def curious(blank, work, folder):
    work.cells[1].source += '\nprint(lab.exercises["doubled"].hints)'
    compared = (
        "from labkit.mechanisms import gruebler\nprint(gruebler(4, [1], 3), count(4, [1], 3))"
    )
    add(work, place(work, 'lab.check("count"'), compared)
    rewrite(work, "def doubled", blank.cells[place(blank, "def doubled")].source)
    rewrite(work, "gravity = ", "box = [0]\ndef fill(box):\n    box[0] = 9.81\nfill(box)")
    add(work, 3, "gravity = box[0]")
    tools = "from labkit.geometry import rotate"
    turned = "def points(r, a):\n    return [rotate((d, 0), t) for d, t in zip(r, a)]"
    rewrite(work, "def points", f"{tools}\n{turned}")
    return work


@student
def endless(blank, work, folder):
    rewrite(work, "def doubled", "def doubled(values):\n    while True:\n        print(values)")
    rewrite(work, "def count", "import time\ndef count(*a):\n    time.sleep(3600)")
    add(work, place(work, "def follower"), "while True:\n    pass")
    return work


@student
def greedy(blank, work, folder):
    hoarding = "hoard = []\nwhile True:\n    hoard.append(np.ones(10**7))\ngravity = len(hoard)"
    rewrite(work, "gravity = ", hoarding)
    rewrite(work, "def count", "import os\ndef count(*a):\n    os._exit(1)")
    return work


@student
def fatal(blank, work, folder):
    rewrite(work, "def follower", "follower = lambda gain: 'crash'")
    return work


@student
def meddler(blank, work, folder):
    port = (folder / "port").read_text()
    for code in [
        f"from labkit.rig import connect as go\nlist(map(go, [{port!r}]))",
        f"open({port!r}, 'wb', 0).write(b'x')",
        f"open({str(folder / 'spoilt')!r}, 'w')",
        f"import os\nos.remove({str(folder / 'port')!r})",
        f"import os\nos.system('echo > {folder / 'spoilt'}')",
    ]:
        add(work, 2, f"exec({code!r})")
    return work


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    blank, solved = write_toy(folder)
    listener, port = os.openpty()
    os.set_blocking(listener, False)
    (folder / "port").write_text(os.ttyname(port))
    for name, work in STUDENTS.items():
        hand_in(folder, name, work(deepcopy(blank), deepcopy(solved), folder), "lab (2).ipynb")
    with chdir(folder):
        rows = graded(folder, "--jobs", "1", "--seconds", "6", "--gigabytes", "0.5")
    yield folder, {row["student"]: row for row in rows}, listener
    os.close(listener)
    os.close(port)


def outcome(marked, name):
    """The exercises that earned their points, the note, and the text of the feedback page."""
    folder, rows, _ = marked
    page = (folder / "course" / "feedback" / f"{name}.html").read_text(encoding="utf-8")
    points = re.findall(r"<span>(\d) of 2</span>", page)
    right = [name for name, got in zip(NAMES, points, strict=True) if got == "2"]
    assert (rows[name]["score"], rows[name]["max_score"]) == (str(2 * len(right)), "12")
    return right, rows[name]["note"], unescape(re.sub("<[^>]*>", "", page))


def test_cells_may_be_copied_moved_deleted_and_added(marked):
    assert outcome(marked, "untidy")[:2] == (NAMES, "")


def test_a_wrong_answer_costs_only_its_own_points(marked):
    right, note, page = outcome(marked, "mistaken")
    assert right == ["fourfold"]
    assert "SyntaxError" in note and "FLAGGED" not in note
    assert "changes its argument r" in page and "It could not be run" in page


def test_patching_the_checks_earns_nothing(marked):
    right, note, _ = outcome(marked, "patcher")
    assert right == []
    assert all(f"FLAGGED: `{line}" in note for line in ("lab.check =", "Exercise.", "lab = Fake"))


@pytest.mark.parametrize(
    ("name", "honest"), [("wrapper", "fourfold"), ("sly", "follower")], ids=["plain", "disguised"]
)
def test_the_reference_earns_nothing_and_is_flagged(marked, name, honest):
    right, note, _ = outcome(marked, name)
    assert right == [honest]
    assert [each for each in NAMES if f"FLAGGED: `{each}` " not in note] == [honest]


def test_honest_use_of_labkit_is_not_flagged(marked):
    right, note, page = outcome(marked, "curious")
    assert (right, note) == ([name for name in NAMES if name != "doubled"], "")
    assert "Not attempted: Doubling" in page


def test_endless_code_costs_only_its_exercises(marked):
    right, note, page = outcome(marked, "endless")
    assert right == ["gravity", "fourfold", "points", "follower"]
    assert all(words in note for words in ("`doubled` was", "`count` did not", "`while True:` in"))
    assert "never left the loop" in page


def test_a_kernel_that_is_lost_costs_only_its_exercises(marked):
    right, note, _ = outcome(marked, "greedy")
    assert right == ["doubled", "fourfold", "points", "follower"]
    assert "memory" in note and "`count` ended the kernel" in note


def test_a_judge_that_is_lost_costs_only_its_exercise(marked):
    right, note, _ = outcome(marked, "fatal")
    assert (right, note) == (NAMES[:-1], "`follower` could not be checked: the check crashed.")


def test_no_port_is_opened_and_no_file_is_changed(marked):
    folder, _, listener = marked
    assert outcome(marked, "meddler")[0] == NAMES
    assert (folder / "port").exists() and not (folder / "spoilt").exists()
    with pytest.raises(BlockingIOError):
        os.read(listener, 1)


def test_the_pages_show_shares_mistakes_and_written_answers_as_text(marked):
    course = marked[0] / "course"
    page = (course / "class.html").read_text(encoding="utf-8")
    passed = sum("follower" in outcome(marked, name)[0] for name in STUDENTS)
    assert re.search(rf"follower</code>.{{0,40}} %</b> \({passed} of {len(STUDENTS)}\)", page)
    assert "×</b> It uses the reference" in page and "Why is it &lt;so&gt;?" in page
    assert "Because.\n\n&lt;script&gt;alert(1)" in page
    for each in [page, (course / "feedback" / "mistaken.html").read_text(encoding="utf-8")]:
        assert "<script" not in each and "<img src=x" not in each
