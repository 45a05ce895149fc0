"""Seeded runs of virtual rigs that meet faults at random moments, alone and in pairs.

The clock starts at the first fault that must end the run, whatever follows it, and is read at the
last moment at which either motor has voltage. It shows simulated time, in steps of 5 ms.
"""

import math
import random
import sys
from collections.abc import Callable
from contextlib import suppress
from statistics import median
from typing import NamedTuple

from labkit import LabkitError
from labkit.rig import BODIES, Profile, simulate
from labkit.servo import VirtualBus, VirtualServo

RUNS = 1000
LIMIT = 0.5  # s
STEP = 0.00501  # s; the virtual bus saves up anything shorter than 5 ms
AFTERMATH = 0.8  # s after the first fault for which a run is watched, at least


class Outcome(NamedTuple):
    seed: int
    faults: tuple[str, ...]
    seconds: float  # from the fault to the last voltage on a motor
    was_moving: bool  # when the fault struck


class Run:
    """A program that drives a random rig, and the faults that wait for it."""

    def __init__(self, seed: int, *plan: tuple[float, str]) -> None:
        """`plan` holds each fault with its time; left out, it is drawn from the seed."""
        self.seed, self.random = seed, random.Random(seed)
        choice = self.random.choice
        profile = Profile(choice(BODIES), baud=choice([57_600, 1_000_000]))
        self.rig = simulate(profile.body, profile=profile, seed=seed, delay=choice([0, 0.02, 0.06]))
        assert self.rig.virtual_bus
        self.wire: VirtualBus = self.rig.virtual_bus
        self.wire.latency = choice([0, 0.016])
        self.servo: VirtualServo = choice(self.wire.servos)
        self.waiting = [(self.wire.time + time, fault) for time, fault in plan or self._draw()]
        self.controller: Callable[[], tuple[float, float]] = self._to_and_fro
        self.interrupts, self.frozen_until, self.wants_stop = 0, 0.0, False
        self._struck, self._last_powered, self._was_moving = math.inf, 0.0, False
        self._advance = self.wire.advance_to
        self.wire.advance_to = self._pass_time  # type: ignore[method-assign]

    def outcome(self) -> Outcome:
        faults = tuple(fault for _, fault in self.waiting)
        with suppress(LabkitError, KeyboardInterrupt, ZeroDivisionError), self.rig as rig:
            rig.arm()
            while self.wire.time < self._struck + AFTERMATH and not self.wants_stop:
                rig.read()
                rig.drive(*self.controller())
        self.waiting, self.interrupts = [], 0  # The program is over.
        self._struck = min(self._struck, self.wire.time)
        self.wire.advance(AFTERMATH)
        seconds = max(0.0, self._last_powered - self._struck)
        return Outcome(self.seed, faults, seconds, self._was_moving)

    def _draw(self) -> list[tuple[float, str]]:
        exchange = 0.001 + self.wire.latency + 250 / self.rig.profile.baud
        arming = 40 * exchange  # about
        early = self.random.random() < 0.15
        first = self.random.uniform(0, arming) if early else arming + self.random.uniform(0.1, 0.5)
        plan = [(first, self.random.choice(list(FATAL)))]
        if self.seed % 2:
            second = self.random.choice([*FATAL, *NUISANCES])
            plan.append((first + self.random.uniform(-0.1, 0.3), second))
        return sorted(plan)

    def _to_and_fro(self) -> tuple[float, float]:
        if self.rig.profile.body != "five-bar":
            return 0.3, -0.3
        return (0.06, 0.06) if self.wire.time % 0.4 < 0.2 else (-0.06, -0.06)

    def _pass_time(self, time: float) -> None:
        wire = self.wire
        while wire.time < max(time, self.frozen_until):
            self._advance(min(max(time, self.frozen_until), wire.time + STEP))
            if any(servo.powered for servo in wire.servos):
                self._last_powered = wire.time
            for due, fault in list(self.waiting):
                # A rig that is not armed yet may rightly get over a fault that passes.
                if due <= wire.time and (self.rig.armed or fault not in PASSING):
                    self.waiting.remove((due, fault))
                    self._strike(fault)
            if self.interrupts and wire.time >= self.frozen_until:
                self.interrupts -= 1
                raise KeyboardInterrupt

    def _strike(self, fault: str) -> None:
        if fault in FATAL and self._struck == math.inf:
            self._struck = self.wire.time
            self._was_moving = self._last_powered == self.wire.time
        (FATAL | NUISANCES)[fault](self)


FATAL: dict[str, Callable[[Run], object]] = {
    "killed kernel or pulled cable": lambda run: setattr(run.wire, "unplugged", True),
    "frozen program": lambda run: setattr(run, "frozen_until", run.wire.time + 0.6),
    "Ctrl-C": lambda run: setattr(run, "interrupts", 1),
    "Ctrl-C twice": lambda run: setattr(run, "interrupts", 2),
    "stop": lambda run: setattr(run, "wants_stop", True),
    "controller raises": lambda run: setattr(run, "controller", lambda: 1 / 0),
    "controller returns NaN": lambda run: setattr(run, "controller", lambda: (0.1, math.nan)),
    "replies lost": lambda run: run.wire.inject("drop", 1000),
    "replies garbled": lambda run: run.wire.inject("corrupt", 1000),
    "instructions lost": lambda run: run.wire.inject("ignore", 1000),
    "one servo loses power": lambda run: setattr(run.servo, "supply", 0),
    "one servo reboots": lambda run: run.servo.reboot(),
    "overload": lambda run: run.servo.trip("overload"),
    "12 V": lambda run: setattr(run.servo, "supply", 12),
    "heat": lambda run: setattr(run.servo, "temperature", 65),
}
PASSING = {"frozen program", "one servo reboots", "heat"}
NUISANCES: dict[str, Callable[[Run], object]] = {
    "bad line": lambda run: setattr(run.wire, "error_rate", 0.2),
    "two instructions lost": lambda run: run.wire.inject("ignore", 2),
    "two late replies": lambda run: run.wire.inject("late", 2),
    "board prints text": lambda run: setattr(run.wire, "chatter", "Hello, world!\r\n"),
    "program pauses": lambda run: setattr(run, "frozen_until", run.wire.time + 0.15),
}


def main() -> int:
    outcomes = [Run(seed).outcome() for seed in range(RUNS)]
    for count, title in (1, "alone"), (2, "in pairs"):
        group = [outcome for outcome in outcomes if len(outcome.faults) == count]
        moving = [outcome.seconds for outcome in group if outcome.was_moving]
        worst = max(group, key=lambda outcome: outcome.seconds)
        print(
            f"{len(group)} runs with faults {title}, {len(moving)} of them under power: median "
            f"{median(moving):.2f} s, worst {worst.seconds:.3f} s ({' + '.join(worst.faults)})"
        )
    late = [outcome for outcome in outcomes if outcome.seconds > LIMIT]
    print(f"{len(late)} took over {LIMIT} s", *late, sep="\n")
    return 1 if late else 0


if __name__ == "__main__":
    sys.exit(main())
