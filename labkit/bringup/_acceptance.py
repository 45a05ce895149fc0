"""The acceptance run for a newly built rig, and its report."""

import math
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from labkit._errors import InputError, LabkitError, require_positive
from labkit.bringup import _trials as trials
from labkit.bringup._doctor import FIRMWARE_SUBJECT, Port, diagnose
from labkit.bringup._findings import Ask, Finding, Say, judge
from labkit.bringup._installation import versions
from labkit.bringup._stopping import try_stopping
from labkit.rig import Profile, Rig, connect
from labkit.servo import Bus, ServoError, VirtualBus

_LONGEST = 120  # minutes
_PREPARE = {
    "levers": "Take out the pins and the obstacle.",
    "five-bar": "Take out the pins, and take the maze off.",
    "rover": "Stand the rover on a box, with its wheels in the air.",
}


@dataclass(frozen=True)
class Report:
    """What an acceptance run found. As text, it is Markdown to attach to a bug report."""

    findings: tuple[Finding, ...]
    profile: Profile
    servos: str  # where they were
    started: datetime

    @property
    def passed(self) -> bool:
        """Whether there was neither a failure nor a warning."""
        return all(finding.status in ("ok", "note") for finding in self.findings)

    def __str__(self) -> str:
        profile = self.profile
        zeros = ", ".join(f"{math.degrees(zero):.1f}°" for zero in profile.zeros)
        lines = [
            f"# labkit acceptance run: {'PASSED' if self.passed else 'FAILED'}",
            "",
            f"- Started: {self.started:%Y-%m-%d %H:%M} UTC",
            f"- Computer: {versions()}",
            f"- Rig: {profile.body}, on {self.servos}",
            f"- Profile: IDs {profile.ids}, {profile.baud:,} baud, zeros ({zeros}), "
            f"directions {profile.directions}, duty up to {profile.max_duty:g}",
            "",
            "```",
            *map(str, self.findings),
            "```",
        ]
        return "\n".join(lines) + "\n"


def run_acceptance(
    port: Port,
    profile: Profile,
    *,
    minutes: float = 10,
    ask: Ask | None = input,
    say: Say = print,
) -> Report:
    """MOVE the robot for about `minutes`, and report. A failure or an interrupt ends the run.

    With `ask=None` it starts at once, and leaves out the checks that need a person.
    """
    require_positive(minutes=minutes)
    if minutes > _LONGEST:
        raise InputError(f"minutes must be at most {_LONGEST}, but it is {minutes}.")
    started, findings = datetime.now(UTC), []

    def note(finding: Finding) -> None:
        findings.append(finding)
        say(str(finding))

    try:
        with closing(_checks(port, profile, 60 * minutes, ask, say)) as checks:
            for finding in checks:
                note(finding)
    except LabkitError as error:
        note(Finding("FAIL", "Run", str(error), "hardware/symptoms.md lists the likely causes."))
    except (KeyboardInterrupt, EOFError):
        note(Finding("FAIL", "Run", "it was interrupted"))
    note(_torque_off(port, profile))
    where = "simulated servos" if isinstance(port, VirtualBus) else str(port)
    return Report(tuple(findings), profile, where, started)


def _checks(
    port: Port, profile: Profile, seconds: float, ask: Ask | None, say: Say
) -> Generator[Finding, None, None]:
    sound = True
    for finding in diagnose(port, profile.ids, profile.baud):
        if finding.subject == FIRMWARE_SUBJECT and profile.accept_faulty_watchdog:
            remedy = "The profile accepts the risk, so the watchdog is tried all the same."
            finding = finding._replace(status="note", remedy=remedy)
        sound &= finding.status != "FAIL"
        yield finding
    if not sound:
        return
    with connect(port, profile=replace(profile, run_seconds=trials.LONGEST_MOTION)) as rig:
        for finding in _trials(rig, seconds, ask, say):
            yield finding
            if finding.status == "FAIL":  # A robot with a fault is not driven any further.
                return


def _trials(rig: Rig, seconds: float, ask: Ask | None, say: Say) -> Iterator[Finding]:
    body = rig.profile.body
    if ask is None:
        yield Finding("note", "Not checked", "zeros and directions, which need a person")
    else:
        if body != "rover":
            yield trials.zeros(rig, ask)
        ask(f"{_PREPARE[body]} THE ROBOT WILL MOVE: keep a hand on the switch, and press Enter. ")
        yield from trials.directions(rig, ask)
    until, tour = rig.bus.now() + seconds, trials.corners(rig)
    say(f"{'':20}moving slowly over the whole range, for about 30 s")
    yield from trials.friction(rig, tour)
    for by_watchdog in False, True:
        trials.follow(rig, tour[:1], trials.BRISK)  # to where the joints have the most room
        yield try_stopping(rig, by_watchdog=by_watchdog)
    yield from trials.endurance(rig, tour, until, say)


def _torque_off(port: Port, profile: Profile) -> Finding:
    """Ask the servos themselves, over a new connection."""
    remedy = "Switch off the power."
    try:
        with Bus(port, profile.baud) as bus:
            torque = [bus.read(id, "torque_enable") for id in profile.ids]
    except ServoError:
        return Finding("FAIL", "Afterwards", "the servos cannot confirm that they are off", remedy)
    detail = f"the torque is {'still on' if any(torque) else 'off in both servos'}"
    return judge(not any(torque), "Afterwards", detail, remedy)
