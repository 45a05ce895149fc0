"""The simulator's pace in a live panel on a distant hub: python -m benchmarks.slow_link

JupyterLab is reached through a proxy on loopback that delays every byte.
"""

import tempfile
import time
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

ROUND_TRIPS = 0.0, 0.15, 0.3, 0.5  # s
SECONDS = 10
PANEL = """import time
from labkit.rig import simulate
from labkit.views import LivePanel, Overlay
def clocks(reading):
    return Overlay(note=f"| {reading.time} {time.perf_counter()}")
LivePanel(simulate("levers"), lambda reading: (0.2, 0.2), overlay=clocks)"""


def counters(panel: Any) -> list[float]:
    """Return simulated seconds, the kernel's seconds, and the frames painted."""
    clocks = panel.locator(".labkit-caption", has_text="|").inner_text().partition("|")[2]
    return [*map(float, clocks.split()), float(panel.get_attribute("data-frame"))]


def main() -> None:
    # By name, since they have no type annotations.
    jupyterlab, slow_link = import_module("tests.jupyterlab"), import_module("tests.slow_link")
    with (
        tempfile.TemporaryDirectory() as scratch,
        jupyterlab.Server(Path(scratch)) as server,
        slow_link.SlowLink(urlsplit(server.url).port) as link,
        jupyterlab.chromium() as browser,
    ):
        notebook = jupyterlab.Notebook(browser, server, [PANEL], through=link.url)
        notebook.run_all()
        panel, undelayed = notebook.panels, None
        panel.locator("[name=arm]").click()
        print("Target: 90 % of real time at 500 ms.")
        for round_trip in ROUND_TRIPS:
            link.round_trip = round_trip
            time.sleep(2)
            before = counters(panel)
            time.sleep(SECONDS)
            simulated, real, frames = (b - a for a, b in zip(before, counters(panel), strict=True))
            undelayed = undelayed or simulated / real
            print(
                f"{1000 * round_trip:5.0f} ms: {simulated / real:.1%} of real time, "
                f"{simulated / real / undelayed:.2f} x undelayed, {frames / real:.0f} frames a "
                f"second, {panel.get_attribute('data-state')}"
            )
        notebook.close()


if __name__ == "__main__":
    main()
