"""What only a browser can show about a panel and a verdict."""

import nbformat
import pytest
from playwright.sync_api import expect

from tests.panels import look

pytestmark = pytest.mark.browser

PANEL = """
from labkit.views import Panel, Plot, Point, Slider

def draw(n, spot):
    plot = Plot(xlim=(0, 100), ylim=(0, 100), axes=False)
    plot.line([(0, 0), (100, 100 / n)], "ink")
    return plot, f"<b>{n}</b> at {spot[0]:.0f}"

Panel(draw, n=Slider("N", 0, 9, 1, play=True), spot=Point("Spot", (10, 10)))
"""
CHECK = """
from labkit.course import Lab
Lab("00").check("quarter_turn", "<img src=x> $1 and $2")
"""


def test_mouse_keyboard_errors_and_theme(open_notebook):
    expect.set_options(timeout=30_000)
    notebook = open_notebook([PANEL, CHECK])
    notebook.run_all()
    page, panel = notebook.page, notebook.panels.first
    caption, slider = panel.locator(".labkit-caption"), panel.get_by_role("slider")
    expect(caption).to_have_text("<b>1</b> at 10")

    panel.locator(".labkit-point").hover()
    box = panel.locator("canvas").bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 100, steps=30)
    page.mouse.up()
    expect(caption).to_have_text("<b>1</b> at 50")

    slider.press("Home")
    expect(caption).to_contain_text("ZeroDivisionError")
    page.keyboard.press("ArrowUp")
    expect(caption).to_have_text("<b>1</b> at 50")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(caption).not_to_contain_text("<b>1</b>")
    slider.press("End")
    expect(caption).to_contain_text("<b>9</b>")

    verdict = page.locator(".jp-RenderedHTML", has_text="Wrong")
    expect(verdict).to_contain_text("<img src=x> $1 and $2")
    first, second = verdict.locator("summary").all()
    expect(second).to_be_hidden()
    first.press("Enter")
    expect(second).to_be_visible()

    light = look(panel)
    notebook.menu("Settings", "Theme", "JupyterLab Dark")
    page.wait_for_selector("body[data-jp-theme-light=false]", state="attached")
    assert look(panel) != light


CONTROLS = """
from labkit.rig import simulate
from labkit.views import *
display(Panel(
    lambda **values: (Plot(xlim=(0, 1), ylim=(0, 1)), repr(values)),
    gain=Slider("Gain", 0, 10, 2.5, step=1, play=True), side=Choice("Side", ["left", "middle"]),
    on=Toggle("On"), spot=Point("Spot", (0.5, 0.5)),
))
display(RoverPanel(simulate("rover"), lambda pose, left, right: pose))
"""
FOLDED = nbformat.v4.new_markdown_cell("<details>\n<summary>Why</summary>\n\nSo.\n\n</details>")


def test_a_control_keeps_only_the_keys_that_it_uses(open_notebook):
    expect.set_options(timeout=30_000)
    notebook = open_notebook([CONTROLS + CHECK, FOLDED, "'last'"])
    notebook.run_all()
    page, (panel, rover) = notebook.page, notebook.panels.all()
    caption, cells = panel.locator(".labkit-caption"), page.locator(".jp-Notebook .jp-Cell")
    expect(panel.locator("output")).to_have_text("2.5")

    # To the notebook, these keys would mean another cell, or one turned into Markdown.
    for control, keys, effect in [
        ("[type=range]", ["End", "ArrowDown"], "'gain': 9"),
        ("select", ["m"], "'side': 'middle'"),
        ("select", ["ArrowUp"], "'side': 'left'"),
        ("[type=checkbox]", ["Space"], "'on': True"),
        (".labkit-point", ["Shift+ArrowDown"], "'spot': (0.5, 0.4"),
    ]:
        for key in keys:
            panel.locator(control).press(key)
        expect(caption).to_contain_text(effect)
        expect(panel.locator(control)).to_be_focused()
    rover.locator("[name=pad]").press("ArrowDown")
    expect(rover.locator("[name=pad]")).to_be_focused()
    for summary in page.locator("summary").first, page.locator("summary").last:
        summary.press("Enter")
        assert summary.evaluate("summary => summary.parentNode.open")

    for control in [
        *(panel.locator(kind).first for kind in ("[type=range]", "[type=checkbox]", "canvas")),
        *(rover.locator(kind).first for kind in ("[name=stop]", "[name=pad]", "canvas")),
        page.locator("summary").first,
        page.locator("summary").last,
    ]:
        control.click(force=True)
        notebook.save()
    panel.locator("select").focus()
    notebook.save()

    for count, control in enumerate(["[type=range]", "[name=arm]", "summary"], start=3):
        page.locator(f".jp-OutputArea {control}").first.click(force=True)
        page.keyboard.press("Shift+Enter")
        expect(cells.first.locator(".jp-InputPrompt")).to_have_text(f"[{count}]:")
        expect(cells.nth(1)).to_contain_class("jp-mod-active")
        expect(notebook.panels).to_have_count(2)
    assert cells.count() == 3 and notebook.errors == []


def test_the_server_wants_its_token(browser, server):
    requests = browser.new_context().request
    assert requests.get(f"{server.url}/api/contents").status == 403
    assert requests.get(f"{server.url}/api/contents?token={server.token}").status == 200
