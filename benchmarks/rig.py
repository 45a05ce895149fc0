"""The simulator's speed, and the live panel in JupyterLab: python -m benchmarks.rig

The panel drives servos on a pseudo-terminal, as it would real ones, and times are taken at the
servos' end of the wire.
"""

import gc
import math
import tempfile
import time
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from labkit.mechanisms import MAZES
from labkit.rig import Rig, simulate, virtual_bus
from labkit.servo import Bus, PseudoTerminal, VirtualBus, VirtualServo
from labkit.servo._protocol import Instruction

SLICES, SLICE_SECONDS = 8, 3
TRIALS = 5
CELLS = [
    """import os
from labkit.haptics import Teleoperation
from labkit.rig import connect
from labkit.views import LivePanel
print(os.getpid())
LivePanel(connect({port!r}), Teleoperation())""",
    "import time\nend = time.time() + 1.5\nwhile time.time() < end: pass",
]


def no_load_speeds() -> None:
    for volts, rpm in [(3.7, 278), (5.0, 383), (6.0, 456)]:
        bus = Bus(VirtualBus([VirtualServo(supply=volts)]), 57_600)
        bus.write(1, "operating_mode", 16)  # This also sets the goal to full power.
        bus.write(1, "torque_enable", 1)
        bus.sleep(1)
        reached = 0.229 * bus.read(1, "present_velocity")
        print(
            f"No load at {volts} V: {reached:.0f} rpm, {reached / rpm - 1:+.1%} off the data sheet"
        )


def simulation() -> None:
    for body in ("levers", "rover", "five-bar"):
        rig = simulate(body, maze=MAZES["islands"]) if body == "five-bar" else simulate(body)
        rig.arm()
        start = time.process_time()
        for heading in 2.4 * np.arange(500):  # in all directions, and soon out of any corner
            for _ in range(12):
                rig.read()
                rig.drive(0.08 * math.cos(heading), 0.08 * math.sin(heading))
        ratio = 500 * 12 * Rig.period / (time.process_time() - start)
        print(f"Simulated {body}, pushed to and fro: {ratio:.0f} times real time")


class Bench:
    """Lab 03's panel on levers whose first is swung by a hand."""

    def __init__(self, notebook: Any, bus: VirtualBus) -> None:
        self.notebook, self.bus, self.panel = notebook, bus, notebook.panels
        self.reads: list[float] = []
        self._send, self._cut = bus.send, 0.0
        bus.send = self._listen  # type: ignore[method-assign]
        notebook.run_cell(0)
        self.kernel = psutil.Process(int(notebook.page.locator(".jp-RenderedText").inner_text()))

    def _listen(self, data: bytes, baud: int) -> None:
        if data[7] == Instruction.SYNC_READ:
            self.reads.append(self.bus.time)
            self.bus.body.hand = 1.5 + math.sin(3 * self.bus.time)
        if any(servo.powered for servo in self.bus.servos):
            self._cut = time.time()
        self._send(data, baud)

    def arm(self) -> None:
        for _ in range(40):
            self.panel.locator("[name=arm]").click(force=True)
            time.sleep(0.5)
            if all(servo.powered for servo in self.bus.servos):
                return
        raise RuntimeError(f"The rig does not stay armed: {self.panel.inner_text()}")

    def steady_running(self) -> None:
        self.arm()
        time.sleep(10)  # until the strip charts are full
        totals, periods, halts = np.zeros(3), np.empty(0), 0
        for _ in range(SLICES):
            before, first = self._counters(), len(self.reads)
            time.sleep(SLICE_SECONDS)
            if all(servo["torque_enable"] for servo in self.bus.servos):
                totals += self._counters() - before
                periods = np.append(periods, np.diff(self.reads[first:]))
            else:  # An overloaded machine misses a heartbeat, and a stopped rig costs less.
                halts += 1
                self.arm()
        seconds, frames, processor = totals
        jitter = 1000 * np.abs(periods - Rig.period)
        print(f"Live panel, over {seconds:.0f} s armed, with {halts} unasked stops:")
        print(f"  loop: {1 / periods.mean():.2f} Hz (target 25)")
        print(f"  jitter: median {np.median(jitter):.2f} ms (target under 2), ", end="")
        print(f"99th percentile {np.percentile(jitter, 99):.1f} ms")
        print(f"  frames: {frames / seconds:.1f} a second (target at least 20)")
        print(f"  kernel: {processor / seconds:.1%} of a core (target under 15 %)")

    def _counters(self) -> np.ndarray:
        frames = int(self.panel.get_attribute("data-frame"))
        return np.array([time.perf_counter(), frames, sum(self.kernel.cpu_times()[:2])])

    def stop(self, busy: bool) -> float:
        self.arm()
        if busy:
            self.notebook.run_cell(1)
        click = "button => (button.click(), Date.now() / 1000)"
        start = self.panel.locator("[name=stop]").evaluate(click)
        seconds = self._unpowered() - start
        time.sleep(2 if busy else 0.3)
        return seconds

    def close_tab(self) -> float:
        self.arm()
        start = time.time()
        self.notebook.page.close()
        return self._unpowered() - start

    def _unpowered(self) -> float:
        """Wait for the torque to go off, and return when the last power was cut."""
        while any(servo["torque_enable"] for servo in self.bus.servos):
            time.sleep(0.01)
        return self._cut


def live_panel() -> None:
    jupyterlab = import_module("tests.jupyterlab")  # by name, since it has no type annotations
    with (
        tempfile.TemporaryDirectory() as scratch,
        jupyterlab.Server(Path(scratch)) as server,
        jupyterlab.chromium() as browser,
        PseudoTerminal(virtual_bus("levers")) as terminal,
    ):
        cells = [CELLS[0].format(port=terminal.path), CELLS[1]]
        bench = Bench(jupyterlab.Notebook(browser, server, cells), terminal.bus)
        gc.freeze()  # A full collection in this process would silence the servos.
        bench.steady_running()
        print("Until the motors are unpowered (target under 0.5 s):")
        for busy, label in [(False, "Stop"), (True, "Stop while a cell is busy")]:
            print(f"  {label}: {max(bench.stop(busy) for _ in range(TRIALS)):.2f} s at worst")
        print(f"  closing the tab: {bench.close_tab():.2f} s")
        bench.notebook.close()


if __name__ == "__main__":
    no_load_speeds()
    simulation()
    live_panel()
