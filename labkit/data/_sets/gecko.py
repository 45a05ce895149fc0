"""Makes the example of a pressure calibration."""

import numpy as np

from labkit._files import PathLike, write_atomically
from labkit.data._tables.gecko import COEFFICIENTS
from labkit.gecko import CHAMBERS

__all__ = ["make_example_calibration"]


def make_example_calibration(path: PathLike, seed: int) -> None:
    """Write a made-up calibration: six slightly different chambers, near 0.8 bar at 90°."""
    typical = np.array([0.0, 1.4e-2, -1.1e-4, 7e-7, -1e-9, 1e-12])
    softness = np.random.default_rng(seed).uniform(0.9, 1.05, 6)
    lines = ["# Made up for teaching. Never use it on a real robot."]
    lines.append(",".join(["channel", "chamber", *COEFFICIENTS]))
    for channel, chamber in enumerate(CHAMBERS):
        numbers = (f"{c:.4g}" for c in typical * softness[channel])
        lines.append(",".join([str(channel), chamber, *numbers]))
    write_atomically(path, "\n".join(lines) + "\n")
