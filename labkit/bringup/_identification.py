"""Measuring a rig for its twin: it rests, and then both joints get pulses of several strengths."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from labkit._errors import LabkitError
from labkit.bringup._doctor import Port, wire_time
from labkit.bringup._findings import Say
from labkit.bringup._pulses import Response, Samples, fit_response
from labkit.bringup._trials import GENTLE, corners
from labkit.geometry import Floats
from labkit.rig import Measured, Profile, Rig, connect

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RESTING_CYCLES = 400  # enough readings to know the noise to 4 %
STRENGTHS = (0.25, 0.4, 0.55, 0.7, 0.85, 1.0)  # shares of the highest duty; the weakest comes first
ROUNDS = 8
LONGEST_PULSE = 8  # cycles; several time constants
PAUSE = 9  # cycles in which a joint comes to rest, even after 200 ms of delay
REACH = math.radians(35)  # the most that one pulse is meant to move a joint
USUAL_GAIN = 8.2  # rad/s per V; the XL330-M077's, which is the fastest servo that labkit drives
LONGEST_RUN = 110.0  # s; a run takes about 50
LEAST_TRAVEL = math.radians(3)  # of the strongest pulse, for the fit to mean anything
MOST_MISFIT = 0.1  # the fit's error over the travel, both as root mean squares
PLAY_MISFIT = math.radians(1)  # on top of that, for backlash, which the fit leaves out
CURRENT_STEP = 0.001  # A


@dataclass(frozen=True, eq=False)
class Identification:
    """What `identify_rig` found. `profile` is the given one, with the values as its `measured`."""

    profile: Profile
    _samples: Samples
    _response: Response
    _resting_currents: Floats

    def __str__(self) -> str:
        measured = self.profile.measured
        assert measured is not None
        rows: list[tuple[str, Iterable[float], float, str]] = [
            ("Friction", measured.friction, 1, "{:.3f} V"),
            ("Gain", measured.gain, 1, "{:.2f} rad/s per V"),
            ("Time constant", measured.time_constant, 1000, "{:.0f} ms"),
            ("Current offset", measured.current_offset, 1000, "{:.1f} mA"),
            ("Current noise", measured.current_noise, 1000, "{:.1f} mA"),
            ("Error of the fit", _misfit(self._samples, self._response), 180 / math.pi, "{:.2f}°"),
        ]
        lines = [f"{'Delay':18}{1000 * measured.delay:.0f} ms", f"{'':18}{'Joint 1':20}Joint 2"]
        for name, pair, scale, form in rows:
            first, second = (form.format(scale * value) for value in pair)
            lines.append(f"{name:18}{first:20}{second}")
        return "\n".join(lines)

    def figure(self) -> "Figure":
        """Draw the last round of pulses with the fit, and the currents at rest."""
        from matplotlib.figure import Figure

        samples = self._samples
        starts = samples.time[samples.elapsed == 0]
        shown = samples.time >= starts[-len(STRENGTHS)]
        fitted = np.where(samples.elapsed[:, None] > 0, self._response.travel(samples), np.nan)
        figure = Figure(figsize=(10, 6), layout="constrained")
        figure.suptitle(f"The {self.profile.body}: measured, and as fitted")
        for joint, (motion, rest) in enumerate(figure.subplots(2, 2, width_ratios=(3, 1))):
            time = samples.time[shown]
            motion.plot(time, np.degrees(samples.travel[shown, joint]), "k.", label="measured")
            motion.plot(time, np.degrees(fitted[shown, joint]), label="fit")
            motion.set(xlabel="Time (s)", ylabel=f"Joint {joint + 1}: travel in a pulse (°)")
            motion.legend()
            milliamps = np.round(1000 * self._resting_currents[:, joint])
            rest.bar(*np.unique(milliamps, return_counts=True))
            rest.set(xlabel="Current at rest (mA)", ylabel="Readings")
        return figure


def identify_rig(port: Port, profile: Profile, *, say: Say = print) -> Identification:
    """MOVE the robot for about a minute, within the profile's limits, and measure it.

    The joints must be free to turn 35° either way from the middle of their range.

    >>> from labkit.rig import virtual_bus
    >>> rig = virtual_bus("levers", current_offset=0.02)
    >>> found = identify_rig(rig, Profile.default("levers"), say=lambda text: None)
    >>> found.profile.measured.current_offset
    (0.02, 0.02)
    """
    with connect(
        port, profile=replace(profile, run_seconds=min(profile.run_seconds, LONGEST_RUN))
    ) as rig:
        tour = corners(rig)
        rig.arm()
        say(f"Measuring the currents at rest, for {RESTING_CYCLES * rig.period:.0f} s.")
        currents = _rest(rig)
        say("Moving both joints in pulses, for about 30 s.")
        samples = _pulse(rig, tour.min(axis=0), tour.max(axis=0))
    response = fit_response(samples)
    _require_good_fit(samples, response)
    # Rounding to whole steps adds a twelfth of a step squared to the variance (Sheppard).
    noise = np.sqrt(np.maximum(currents.var(axis=0, ddof=1) - CURRENT_STEP**2 / 12, 0))
    pairs = *response[1:], np.abs(currents.mean(axis=0)), noise
    measured = Measured(
        round(max(0.0, response.lag - wire_time(profile.baud)), 4),  # The twin has a wire too.
        *((_rounded(first), _rounded(second)) for first, second in pairs),
    )
    return Identification(replace(profile, measured=measured), samples, response, currents)


def _rest(rig: Rig) -> Floats:
    currents = []
    for _ in range(RESTING_CYCLES):
        currents.append(rig.read().current)
        rig.drive(0, 0)
    return np.multiply(currents, rig.profile.directions)


def _pulse(rig: Rig, low: Floats, high: Floats) -> Samples:
    """Every pulse heads for the middle, and ends by the clock: no delay can make that unstable."""
    middle, reach = (low + high) / 2, min(REACH, *(high - low) / 2)
    gain, rows = USUAL_GAIN, []
    for strength in STRENGTHS * ROUNDS:
        readings = [rig.read()]
        start, duty = readings[0], strength * min(GENTLE, rig.profile.max_duty)
        per_cycle = gain * max(start.voltage) * rig.period  # rad at full duty, without friction
        cycles = int(np.clip(reach / (duty * per_cycle), 1, LONGEST_PULSE))
        duties = np.where(start.angle < middle, duty, -duty)
        for cycle in range(cycles + PAUSE):
            rig.drive(*duties * (cycle < cycles))
            readings.append(rig.read())
        rig.drive(0, 0)
        duration = readings[cycles].time - start.time
        volts = duties * np.mean([reading.voltage for reading in readings[1 : cycles + 1]], axis=0)
        for reading in readings:
            travel = np.subtract(reading.angle, start.angle)
            rows.append((reading.time, reading.time - start.time, duration, volts, travel))
        gain = max(gain, *travel / (volts * duration))  # A faster rig gets shorter pulses.
    time, *others = map(np.array, zip(*rows, strict=True))
    return Samples(time - time[0], *others)


def _misfit(samples: Samples, response: Response) -> Floats:
    return np.sqrt(np.mean((response.travel(samples) - samples.travel) ** 2, axis=0))


def _require_good_fit(samples: Samples, response: Response) -> None:
    for joint, misfit in enumerate(_misfit(samples, response)):
        travel = samples.travel[:, joint]
        # Friction and gain can be told apart only if pulses of several strengths moved the joint.
        strongest = np.abs(samples.volts[:, joint]).max()
        weaker = np.abs(samples.volts[:, joint]) < 0.75 * strongest
        if np.abs(travel[weaker]).max() < LEAST_TRAVEL:
            raise LabkitError(
                f"Joint {joint + 1} hardly moves, so it cannot be measured. Check that it turns "
                f"easily by hand, and that the profile's max_duty allows {GENTLE}."
            )
        if misfit > PLAY_MISFIT + MOST_MISFIT * np.sqrt(np.mean(travel**2)):
            raise LabkitError(
                f"Joint {joint + 1} does not move like a free motor: the best fit is "
                f"{math.degrees(misfit):.1f}° out. Take away the maze, the obstacle and the pins, "
                "keep your hands off, close other programs, and try again."
            )


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
