"""The constants of a servo's DC motor and gears, referred to the output shaft."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Motor:
    """The constants in  J dω/dt = k i − b ω − friction,  where  i = (voltage − k ω) / R.

    Gears rub harder under load:  friction = dry_friction + load_friction · |k i − outside torque|.

    The XL330-M288's are fitted to the logs of Rhoban's BAM project. The M077's are scaled from
    BAM's own identification, and adjusted to the data sheet's no-load speeds.
    """

    constant: float  # k, N·m/A
    resistance: float  # R, Ω
    inertia: float  # J, kg·m²
    dry_friction: float  # N·m
    viscous_friction: float  # b, N·m·s
    load_friction: float = 0.0  # N·m for each N·m that presses the teeth together
