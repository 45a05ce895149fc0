"""Record the README's animation from three solved labs in JupyterLab: python -m docs.animate"""

import io
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image, ImageOps

from tests.jupyterlab import Notebook, Server, chromium
from tests.panels import press
from tests.support import ROOT

FRAMES, FRAME_MS, PAUSE_MS = 26, 130, 900
SIZE = 860, 500  # pixels


class Scene(NamedTuple):
    lab: str
    cell: str  # text in the cell of the panel
    last: float  # where its first slider ends
    keys: tuple[str, ...] = ()  # pressed beforehand, on its other control


SCENES = [
    Scene("12", "show.pull(", 1.25),
    Scene("02", "maps.journey(", 100, ("ArrowRight",) * 4),
    Scene("01", "show.in_motion(", 100, ("End",)),
]


def record(notebook: Any, scene: Scene) -> list[Image.Image]:
    notebook.page.set_viewport_size({"width": 1000, "height": 1000})
    notebook.page.keyboard.press("Control+b")  # closes the side bar
    notebook.run_all()
    # Nobody has committed to the predictions, so their outcomes are still veiled.
    notebook.page.evaluate("document.querySelectorAll('.labkit-ballot').forEach(b => b.remove())")
    cell = notebook.page.locator(".jp-CodeCell", has_text=scene.cell)
    panel = cell.locator(".labkit-panel")
    for key in scene.keys:
        other = panel.locator("select").or_(panel.locator("[type=range]").nth(1))
        press(panel, other, key)
    frames = []
    for value in np.linspace(0, scene.last, FRAMES):
        panel.locator("[type=range]").first.evaluate(
            "(slider, value) => { slider.value = value; slider.oninput(); }", value
        )
        panel.and_(notebook.page.locator("[aria-busy=false]")).wait_for()
        shot = Image.open(io.BytesIO(panel.screenshot())).convert("RGB")
        frames.append(ImageOps.pad(shot, SIZE, Image.Resampling.LANCZOS, color="white"))
    # With one palette, the colours hold still and the file stores only what moves.
    palette = frames[FRAMES // 2].quantize(64, Image.Quantize.MAXCOVERAGE)
    return [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]


def main() -> None:
    frames = []
    with (
        tempfile.TemporaryDirectory() as scratch,
        chromium() as browser,
        Server(Path(scratch)) as server,
    ):
        for scene in SCENES:
            (source,) = ROOT.glob(f"solutions/{scene.lab}-*.ipynb")
            notebook = Notebook(browser, server, source)
            frames += record(notebook, scene)
            notebook.close()
    first, *rest = frames
    durations = [PAUSE_MS, *[FRAME_MS] * (FRAMES - 2), PAUSE_MS] * len(SCENES)
    first.save(
        ROOT / "docs/at-work.gif", save_all=True, append_images=rest, duration=durations, loop=0
    )


if __name__ == "__main__":
    main()
