"""What `labkit identify` has found out about one rig."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from numbers import Real

from labkit._errors import InputError
from labkit.rig._reading import Pair

LONGEST_DELAY = 1.0  # s; more than this was surely meant as milliseconds

# Wide enough for every servo that labkit drives, and narrow enough to catch a wrong unit.
_RANGES = {
    "friction": (0.0, 2.0, "V"),
    "gain": (0.2, 50.0, "rad/s per V"),
    "time_constant": (0.002, 1.0, "s"),
    "current_offset": (0.0, 0.5, "A"),
    "current_noise": (0.0, 0.1, "A"),
}


@dataclass(frozen=True)
class Measured:
    """A rig's delay, and a pair of each other value, joint 1 first. At U volts, a joint obeys

        time_constant · dω/dt = gain · (U − friction · sign ω) − ω

    with its link or wheel on it.
    """

    delay: float  # s from a command to its effect, without the packets' time on the wire
    friction: Pair  # V at which the joint begins to turn
    gain: Pair  # rad/s for each volt above that
    time_constant: Pair  # s
    current_offset: Pair  # A that the servo reports at rest
    current_noise: Pair  # A, as a standard deviation

    def __post_init__(self) -> None:
        if not _is_within(self.delay, 0, LONGEST_DELAY):
            raise InputError(f"delay must be from 0 to 1 s, but it is {self.delay!r:.60}.")
        object.__setattr__(self, "delay", float(self.delay))
        for name, (low, high, unit) in _RANGES.items():
            value = getattr(self, name)
            pair = tuple(value) if isinstance(value, Iterable) else ()
            if len(pair) != 2 or not all(_is_within(one, low, high) for one in pair):
                raise InputError(
                    f"{name} must be two numbers from {low:g} to {high:g} {unit}, "
                    f"but it is {value!r:.80}."
                )
            object.__setattr__(self, name, tuple(map(float, pair)))

    def swapped(self) -> "Measured":
        """Return the values for the same servos, with their joints' numbers exchanged."""
        return replace(self, **{name: getattr(self, name)[::-1] for name in _RANGES})


MEASURED_KEYS = tuple(field.name for field in fields(Measured))


def _is_within(value: object, low: float, high: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and low <= value <= high  # type: ignore[operator]
