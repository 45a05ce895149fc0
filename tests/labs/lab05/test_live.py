"""Both explorers in the live panel, in a real browser."""

import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

CELL = """
from labkit.haptics import FrontierExplorer, MrcExplorer
from labkit.mechanisms import MAZES
from labkit.rig import simulate
from labkit.labs.lab05 import figures as exploration
rig = simulate("five-bar", maze=MAZES["islands"])
exploration.live(rig, {explorer}(rig.window))
"""


def test_the_map_grows_in_fast_forward_and_outlasts_a_stop(open_notebook):
    names = ["MrcExplorer", "FrontierExplorer"]
    notebook = open_notebook([CELL.format(explorer=name) for name in names])
    notebook.run_all()
    many_cells = re.compile(r"\d{4} cells visited")
    for number in range(len(names)):
        panel = notebook.panels.nth(number)
        caption = panel.locator(".labkit-caption")
        panel.locator("select").select_option("50×")
        for _ in range(120):  # On a busy machine the heartbeat may stop the motors: arm again.
            panel.locator("[name=arm]").click(force=True)
            notebook.page.wait_for_timeout(500)
            if many_cells.search(caption.inner_text()):
                break
        panel.locator("[name=stop]").click()
        expect(panel).to_have_attribute("data-state", "stopped", timeout=30_000)
        expect(caption).to_contain_text(many_cells)
    assert not notebook.complaints()
