"""How long each lab runs without its challenge, and its longest wait without any output.

python -m benchmarks.labs [LAB NUMBERS]
"""

import sys
import tempfile
import time
from itertools import pairwise
from typing import Any

import nbformat
from nbclient import NotebookClient

from tests.support import LABS, ROOT


class TimedClient(NotebookClient):
    """Notes when each cell starts, shows something and ends."""

    events: list[tuple[float, int]]

    def process_message(self, msg: dict[str, Any], cell: Any, cell_index: int) -> Any:
        if msg["msg_type"] in ("status", "stream", "display_data", "update_display_data"):
            self.events.append((time.perf_counter(), cell_index))
        return super().process_message(msg, cell, cell_index)


def run(lab: str, version: str) -> tuple[float, float, float, str]:
    """Return the seconds in all, for the imports and of the longest later silence, and its cell."""
    notebook = nbformat.read(ROOT / version / f"{lab}.ipynb", 4)
    notebook.cells = [
        cell for cell in notebook.cells if not cell.source.startswith("lab.challenge(")
    ]
    with tempfile.TemporaryDirectory() as scratch:
        folder = {"metadata": {"path": scratch}}
        client = TimedClient(notebook, resources=folder, extra_arguments=["--log-level=ERROR"])
        client.events = []
        client.execute()
    times = client.events
    imports = [moment for moment, cell in times if cell == times[0][1]]
    wait, cell = max((b - a, cell) for (a, _), (b, cell) in pairwise(times[len(imports) - 1 :]))
    first_line = notebook.cells[cell].source.splitlines()[0]
    return times[-1][0] - times[0][0], imports[-1] - imports[0], wait, first_line


def main(numbers: list[str]) -> None:
    print("Targets: 30 s in all, and no silent wait over 2 s.")
    first = None
    for lab in (lab for lab in LABS if not numbers or lab[:2] in numbers):
        total, imports, wait, cell = run(lab, "solutions")
        blank, *_ = run(lab, "notebooks")
        first = first or total
        print(
            f"{lab:26}{total:5.1f} s ({total / first:4.1f} x the first), blank {blank:.1f} s, "
            f"imports {imports:.1f} s, longest silence {wait:.1f} s at: {cell[:50]}"
        )


if __name__ == "__main__":
    main(sys.argv[1:])
