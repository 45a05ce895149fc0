"""The dimensions that depend on things bought: the servo, the sheet and the machine."""

from dataclasses import dataclass
from numbers import Real

from labkit._errors import InputError

# Published: ROBOTIS's e-Manual gives the XL330 as 20.0 x 34.0 x 26.0 mm.
SERVO_WIDTH = 20.0
SERVO_LENGTH = 34.0
SERVO_DEPTH = 26.0

# What the design has room for. A value outside is more likely a slip than a measurement.
_RANGES = {
    "case_depth_mm": (22.0, 24.5),
    "axis_from_end_mm": (8.0, 11.0),
    "case_holes_across_mm": (14.0, 17.0),
    "case_holes_along_mm": (28.0, 31.0),
    "horn_diameter_mm": (14.0, 18.0),
    "horn_circle_mm": (10.0, 13.0),
    "case_hole_clearance_mm": (0.0, 6.0),
    "case_hole_depth_mm": (12.0, 22.0),
    "horn_hole_depth_mm": (3.0, 6.0),
    "sheet_mm": (2.7, 3.5),
    "tyre_mm": (0.0, 3.0),
    "hole_allowance_mm": (0.0, 0.5),
    "grip_allowance_mm": (-0.3, 0.3),
}


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The servo's dimensions, and those to MEASURE on your own material before making parts.

    The servo's come from CAD models of the XL330, and need changing only for another servo. The
    part called gauge tries the hole patterns and both allowances in a few minutes of printing.

    >>> Fit(sheet_mm=3.2).sheet_mm
    3.2
    """

    case_depth_mm: float = 23.0  # back face to front face, without the horn
    axis_from_end_mm: float = 9.5  # the nearer end of the case to the centre of the horn
    case_holes_across_mm: float = 16.0  # between the corner holes in the back face
    case_holes_along_mm: float = 30.0
    horn_diameter_mm: float = 16.0
    horn_circle_mm: float = 12.0  # between opposite holes in the horn
    case_hole_clearance_mm: float = 4.5  # a corner hole is too wide to grip for this far
    case_hole_depth_mm: float = 19.5  # from the back face to the hole's end
    horn_hole_depth_mm: float = 3.3  # from the horn's face to the case behind it
    sheet_mm: float = 3.0  # thickness of every flat part
    tyre_mm: float = 1.0  # thickness of the stretched rubber band on a wheel
    hole_allowance_mm: float = 0.2  # added to a hole or slot that should slide
    grip_allowance_mm: float = 0.0  # added to the hole that should grip the probe

    def __post_init__(self) -> None:
        for name, (low, high) in _RANGES.items():
            value = getattr(self, name)
            if isinstance(value, bool) or not (
                isinstance(value, Real) and low <= float(value) <= high
            ):
                raise InputError(
                    f"{name} is {value!r}, but the parts have room for {low} to {high}. "
                    "Give a number of millimetres, without quotes."
                )
