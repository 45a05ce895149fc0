"""The lengths of the M2 screws that go into a servo, from the sheet and the depths of the holes."""

from typing import NamedTuple

from labkit.parts._fit import Fit

STOCK_LENGTHS = (4, 5, 6, 8, 10, 12, 14, 16)  # mm
ENOUGH_BITE = 4.0  # mm; twice the diameter, for a thread that is cut in plastic
LEAST_GAP = 0.2  # mm before the hole's end; a screw that touches the case jams the horn


class Screw(NamedTuple):
    """One size of self-tapping screw, in mm."""

    holds: str
    length: int
    bite: float  # of thread in the plastic
    gap: float  # between its tip and the hole's end

    def __str__(self) -> str:
        return f"M2 x {self.length} for {self.holds}: it bites {self.bite:.1f} mm"


def servo_screws(fit: Fit) -> tuple[Screw, Screw]:
    """Return the screw for the servo's case, and the one for its horn.

    >>> [screw.length for screw in servo_screws(Fit(sheet_mm=2.7))]
    [12, 5]
    """
    sheet = fit.sheet_mm
    return (
        _choose("a servo on its plate", sheet, fit.case_hole_clearance_mm, fit.case_hole_depth_mm),
        _choose("a link or wheel on its horn", sheet, 0.0, fit.horn_hole_depth_mm),
    )


def _choose(holds: str, sheet: float, clearance: float, depth: float) -> Screw:
    """Take the shortest that bites enough, or else the longest that the hole has room for."""
    screws = [
        Screw(holds, length, round(length - sheet - clearance, 3), round(sheet + depth - length, 3))
        for length in STOCK_LENGTHS
    ]
    fitting = [screw for screw in screws if screw.gap >= LEAST_GAP]
    return next((screw for screw in fitting if screw.bite >= ENOUGH_BITE), fitting[-1])
