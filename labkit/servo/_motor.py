"""The constants of a servo's DC motor and gears, referred to the output shaft."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Motor:
    """The constants in  J dω/dt = k i − b ω − friction,  where  i = (voltage − k ω) / R.

    The XL330's were scaled from the identification in Rhoban's BAM project, and adjusted to the
    data sheet's no-load speeds.
    """

    constant: float  # k, N·m/A
    resistance: float  # R, Ω
    inertia: float  # J, kg·m²
    dry_friction: float  # N·m
    viscous_friction: float  # b, N·m·s
