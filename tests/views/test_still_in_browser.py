"""Wherever a panel cannot run, its still shows once. Where it runs, the still does not."""

import io

import nbformat
import numpy as np
import pytest
from nbconvert import HTMLExporter
from PIL import Image
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
expect.set_options(timeout=60_000)

PANEL = """
from labkit.views import Panel, Plot, Slider

def draw(slope):
    plot = Plot("x", "y")
    plot.line([(0, 0), (1, slope)])
    return plot, f"y = {slope} x"

panel = Panel(draw, slope=Slider("Slope", 0, 5, 2))
"""
WIDGET_STATE = "application/vnd.jupyter.widget-state+json"


def assert_shows_the_still(page):
    expect(page.get_by_alt_text("y = 2 x")).to_be_visible()
    expect(page.locator(".jp-OutputArea img")).to_have_count(1)
    expect(page.locator(".labkit-advice")).to_contain_text("run this cell in JupyterLab")


def test_reopened_exported_and_untrusted(open_notebook, browser, tmp_path):
    live = open_notebook([PANEL + "panel"])
    live.run_all()
    expect(live.panels).to_be_visible()
    expect(live.page.locator(".labkit-still")).to_have_count(1)
    expect(live.page.locator(".labkit-still")).to_be_hidden()
    live.save()
    saved = nbformat.read(live.path, 4)

    nbformat.write(saved, tmp_path / "reopened.ipynb")
    reopened = open_notebook(tmp_path / "reopened.ipynb")
    expect(reopened.page.get_by_text("model not found")).to_be_attached()
    expect(reopened.page.get_by_text("model not found")).to_be_hidden()
    assert_shows_the_still(reopened.page)

    # A notebook that nbconvert or nbgrader has run holds its widgets' state, and its export asks
    # the network for the scripts.
    model = saved.cells[0].outputs[0].data["application/vnd.jupyter.widget-view+json"]["model_id"]
    page = browser.new_page()
    for state in {}, {model: {}}:
        saved.metadata.widgets = {WIDGET_STATE: {"state": state}}
        page.set_content(HTMLExporter().from_notebook_node(saved)[0])
        assert_shows_the_still(page)
    page.close()

    del saved.metadata["widgets"]
    saved.cells[0].source += "  # Changed elsewhere, and so no longer trusted."
    nbformat.write(saved, tmp_path / "untrusted.ipynb")
    assert_shows_the_still(open_notebook(tmp_path / "untrusted.ipynb").page)


def test_a_script_that_cannot_load(open_notebook):
    notebook = open_notebook([PANEL + "panel._esm = 'import \"./missing.js\"'\npanel"])
    notebook.run_cell(0)
    assert_shows_the_still(notebook.page)
    notebook.page.wait_for_timeout(2000)
    assert_shows_the_still(notebook.page)


def test_a_figure_in_the_dark_theme(open_notebook):
    style = (
        "import matplotlib.style\nmatplotlib.style.use('dark_background')\n"
        "from labkit.views import use_style\nuse_style()"
    )
    notebook = open_notebook([style, "import matplotlib.pyplot as plt\nplt.plot([1, 2]);"])
    notebook.menu("Settings", "Theme", "JupyterLab Dark")
    notebook.page.wait_for_selector("body[data-jp-theme-light=false]", state="attached")
    notebook.page.locator("#jupyterlab-splash").wait_for(state="detached")
    notebook.run_all()
    shot = notebook.page.locator(".jp-RenderedImage img").screenshot()
    margin = np.asarray(Image.open(io.BytesIO(shot)).convert("L"))[:, :30]  # the y axis's numbers
    assert np.median(margin) > 240 and margin.min() < 80
