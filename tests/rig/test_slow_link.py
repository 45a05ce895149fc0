"""The live panel on a distant hub: JupyterLab behind a proxy that delays everything."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from labkit.rig import virtual_bus
from labkit.servo import PseudoTerminal
from tests.rig.support import needs_terminal, torque, wait_until
from tests.slow_link import SlowLink

pytestmark = pytest.mark.browser
expect.set_options(timeout=60_000)

# The loop's own turns are the clock. A busy machine makes fewer of them, whatever the link.
SIMULATED = """
from labkit.rig import simulate
from labkit.views import LivePanel, Overlay
turns = []
panel = LivePanel(
    simulate("levers"), lambda reading: (0.2, 0.2),
    overlay=lambda reading: Overlay(note=f"| {reading.time} {len(turns) * 0.04}"),
)
tick = panel._loop._tick
panel._loop._tick = lambda: turns.append(1) or tick()
panel
"""
REAL = """
from labkit.rig import connect
from labkit.views import LivePanel
LivePanel(connect({port!r}), lambda reading: (0.2, 0.2))
"""


@pytest.fixture
def link(server):
    with SlowLink(urlsplit(server.url).port) as link:
        yield link


def test_a_simulation_keeps_its_pace_at_half_a_second(open_notebook, link):
    notebook = open_notebook([SIMULATED], through=link.url)
    notebook.run_all()
    link.round_trip = 0.5
    panel = notebook.panels
    panel.locator("[name=arm]").click()
    expect(panel).to_have_attribute("data-state", "armed")

    def clocks():
        expect(caption := panel.locator(".labkit-caption")).to_contain_text("|")
        _, bar, numbers = caption.inner_text().partition("|")
        return [float(number) for number in numbers.split()] if bar else clocks()

    simulated, turned = clocks()
    wait_until(lambda: clocks()[1] > turned + 6, lambda: notebook.page.wait_for_timeout(500), 120)
    now = clocks()
    assert (now[0] - simulated) / (now[1] - turned) > 0.9
    expect(panel).to_have_attribute("data-state", "armed")
    panel.locator("[name=stop]").click()
    expect(panel).to_contain_text("You pressed Stop.")
    assert notebook.errors == []


@needs_terminal
def test_real_servos_stop_and_the_panel_names_the_link(open_notebook, link):
    with PseudoTerminal(virtual_bus("levers")) as terminal:
        notebook = open_notebook([REAL.format(port=terminal.path)], through=link.url)
        notebook.run_all()
        link.round_trip = 0.5
        caption = notebook.panels.locator(".labkit-caption")

        def press_arm():  # On a busy machine, the servos' own watchdog may be the first cause.
            notebook.panels.locator("[name=arm]").click(force=True)
            notebook.page.wait_for_timeout(3000)

        wait_until(lambda: "too slow for real servos" in caption.inner_text(), press_arm, 60)
        wait_until(lambda: torque(terminal.bus) == [0, 0])
