"""What a still adds to each panel of the solved labs: python -m benchmarks.stills [LAB NUMBERS]

Each lab runs in a fresh kernel, so its first still includes loading the font.
"""

import json
import sys
import tempfile
from statistics import median

import nbformat
from nbclient import NotebookClient

from tests.support import LABS, ROOT

STOPWATCH = """
import time as _time
from labkit.views._widget import StillWidget as _Widget
_seconds = []
def _timed(widget, show=_Widget._ipython_display_):
    start = _time.thread_time()
    show(widget)
    _seconds.append(_time.thread_time() - start)
_Widget._ipython_display_ = _timed
"""
WIDGET = "application/vnd.jupyter.widget-view+json"


def costs(lab: str) -> list[tuple[float, float]]:
    """Return the processor's seconds and the kB of each widget's two outputs."""
    notebook = nbformat.read(ROOT / "solutions" / f"{lab}.ipynb", 4)
    first, last = map(nbformat.v4.new_code_cell, [STOPWATCH, "print(_seconds)"])
    notebook.cells = [first, *notebook.cells, last]
    with tempfile.TemporaryDirectory() as scratch:
        folder = {"metadata": {"path": scratch}}
        NotebookClient(notebook, resources=folder, extra_arguments=["--log-level=ERROR"]).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    sizes = [
        len(json.dumps(outputs[k : k + 2])) / 1000
        for k, output in enumerate(outputs)
        if WIDGET in output.get("data", {})
    ]
    return list(zip(json.loads(outputs[-1].text), sizes, strict=True))


def report(name: str, found: list[tuple[float, float]]) -> None:
    seconds, sizes = zip(*found, strict=True)
    print(
        f"{name:26}{len(found):3}: median {median(seconds):.3f} s and {median(sizes):.0f} kB,"
        f" at most {max(seconds):.3f} s and {max(sizes):.0f} kB",
        flush=True,
    )


def main(numbers: list[str]) -> None:
    print("Targets: 0.15 s and 60 kB.")
    every = []
    for lab in (lab for lab in LABS if not numbers or lab[:2] in numbers):
        if found := costs(lab):
            report(lab, found)
            every += found
    report("All", every)


if __name__ == "__main__":
    main(sys.argv[1:])
