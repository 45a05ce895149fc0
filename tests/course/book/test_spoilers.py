"""What a page withholds."""

import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from labkit.course._book._outputs import prepare_page
from labkit.course._book._reference import reference_pages
from labkit.course._book._spoilers import Reliance, reliances
from labkit.views import Panel, Plot, Slider

BLANKS = [
    "import numpy as np\nlab = Lab('00')",
    "gain = ...  # Your answer here",
    "def law(error):\n    # Your code here\n    raise NotImplementedError",
    "lab.check('gain', gain)",
    "k = lab.use('gain', gain)\nf = lab.use('law', law)",
]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["print(k)"], "VALUE"),
        (["a, b = k, 2", "twice = 2 * a", "twice"], "VALUE"),
        (["table = {}", "table['k'] = k", "table"], "VALUE"),
        (["found = []", "found.append(k)", "found"], "VALUE"),
        (["total = k", "total += 1", "total"], "VALUE"),
        (["def show():\n    print(later)", "later = k", "show()"], "VALUE"),
        (["show = lambda: later", "later = k", "show()"], "VALUE"),
        (["[k * n for n in range(3)]"], "VALUE"),
        (["if False:\n    k = 1", "k"], "VALUE"),
        (["%matplotlib inline\nprint(k)"], "VALUE"),
        (["%%time\nprint(k)"], "VALUE"),
        (["%time print(k)"], "VALUE"),
        (["print(f(3))"], "FUNCTION"),
        (["k = 5", "k"], "NONE"),
        (["def square(k):\n    return k * k", "square(2)"], "NONE"),
        (["np.sum(k)", "np.pi"], "NONE"),
        (["lab.predict('next')"], "NONE"),
    ],
)
def test_an_answer_is_followed_through_the_variables(cells, expected):
    assert reliances([new_code_cell(code) for code in BLANKS + cells])[-1] == Reliance[expected]


def shown(tmp_path, code, output, **options):
    cell = new_code_cell(code, outputs=[output], **options)
    prepare_page("lab", new_notebook(cells=[*map(new_code_cell, BLANKS), cell]), tmp_path)
    return str(cell.outputs)


def test_a_functions_numbers_show_but_not_its_formula(tmp_path):
    assert "4.25" in shown(tmp_path, "print(f(1))", new_output("stream", text="4.25"))
    formula = new_output("display_data", {"text/latex": "$4.25 e$", "text/plain": "4.25*e"})
    assert "4.25" not in shown(tmp_path, "f(e)", formula)
    assert "4.25" in shown(tmp_path, "4.25 * e", formula)


def test_a_panel_on_an_answer_keeps_its_picture_and_loses_its_words(tmp_path):
    panel = Panel(lambda gain: (Plot("x", "y"), f"Gain {gain}"), gain=Slider("Gain", 0, 9, 4.25))
    still = new_output("display_data", {"text/html": panel._repr_mimebundle_()[0]["text/html"]})
    assert "4.25" in shown(tmp_path, "panel(1)", still)
    page = shown(tmp_path, "panel(k)", still)
    assert "<img" in page
    assert "4.25" not in page


def test_an_author_can_withhold_any_output(tmp_path):
    output = new_output("stream", text="4.25")
    assert shown(tmp_path, "tell()", output, metadata={"tags": ["remove-output"]}) == "[]"


def test_a_traceback_is_cut_to_its_last_line(tmp_path):
    error = new_output("error", ename="ValueError", evalue="no", traceback=["return 4.25 * error"])
    page = shown(tmp_path, "f('one')", error)
    assert "ValueError: no" in page
    assert "4.25" not in page


def test_the_reference_lists_arguments_and_examples_but_no_formula_that_a_lab_asks_for():
    pages = reference_pages()
    assert not any("labs" in name for name in pages)
    gecko = pages["reference/labkit.gecko"]
    assert "{py:function} cycle(law, x1, x2=0.0)" in gecko
    assert "- `x1`: " in gecko
    assert "```pycon\n>>> " in gecko
    assert "leg = 45" not in gecko
    assert "Σ" not in pages["reference/labkit.gecko.symbolic"]
    assert "dω/dt" in pages["reference/labkit.rig"]
