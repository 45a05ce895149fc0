"""How a teleoperation controller closes a gap between the simulated levers."""

from dataclasses import dataclass

import numpy as np

from labkit.geometry import Floats
from labkit.rig import Controller, apply, reset, simulate

START_DEG = (70, 110)
CYCLES = 38
BAND_DEG = 3
GAP_LABEL = "gap φ₂ − φ₁ (°)"


@dataclass(frozen=True)
class StepResponse:
    """The gap φ2 − φ1 at each reading."""

    time: Floats
    gap_deg: Floats

    @property
    def overshoot_deg(self) -> float:
        return max(0.0, -float(self.gap_deg.min()))

    @property
    def last_swing_deg(self) -> float:
        """How far the gap still moves to and fro, after the first second."""
        return float(np.ptp(self.gap_deg[self.time >= 1]))

    @property
    def settled(self) -> float:
        """The time from which the gap stays within the band; infinite if it is still moving."""
        last_outside = np.flatnonzero(np.abs(self.gap_deg) > BAND_DEG)[-1]
        return float(self.time[last_outside + 1]) if last_outside < CYCLES - 5 else np.inf

    @property
    def summary(self) -> str:
        settling = f"stays within ±{BAND_DEG}° from {self.settled:.2f} s on"
        if self.settled == np.inf:
            settling = f"does not settle within ±{BAND_DEG}°"
        return f"The gap overshoots by {self.overshoot_deg:.1f}°, and {settling}."


def step_response_of(controller: Controller, *, delay: float = 0.0, **gains: float) -> StepResponse:
    """Let go of the levers 40° apart. Each command takes effect `delay` seconds late.

    >>> from labkit.haptics import Teleoperation
    >>> step_response_of(Teleoperation(), kp=1.0, kd=0.5).summary
    'The gap overshoots by 0.5°, and stays within ±3° from 0.12 s on.'
    """
    gaps = []
    with simulate("levers", start=np.radians(START_DEG), delay=delay, may_oscillate=True) as rig:
        reset(controller)
        rig.arm()
        for _ in range(CYCLES):
            reading = rig.read()
            gaps.append(reading.angle[1] - reading.angle[0])
            apply(controller, rig, reading, gains)
    return StepResponse(
        np.linspace(0, CYCLES * rig.period, CYCLES, endpoint=False), np.degrees(gaps)
    )
