"""The commands for servos: doctor, setup-servos, calibrate, acceptance, identify, virtual-bus."""

import argparse
import io
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from labkit._errors import InputError, LabkitError
from labkit._files import FileError, as_path, write_atomically

if TYPE_CHECKING:
    from labkit.bringup import Finding
    from labkit.rig import Profile

_BODY = "levers, five-bar or rover"
_PREPARE = {
    "levers": "Take out the pins and the obstacle.",
    "five-bar": "Take out the pins, and take the maze off.",
    "rover": "Put the rover on the floor, with 10 cm of room all round.",
}


def add_commands(subparsers: Any) -> None:
    """Add the six commands."""

    def command(name: str, run: Callable[[argparse.Namespace], int | None], about: str) -> Any:
        parser = subparsers.add_parser(name, help=about, description=about)
        parser.set_defaults(run=run)
        return parser

    doctor = command("doctor", _doctor, "check the installation and the servos")
    setup = command("setup-servos", _setup, "give two servos their IDs and baud rate")

    calibrate = command("calibrate", _calibrate, "measure the joints' zeros and directions")
    calibrate.add_argument("body", metavar="BODY", help=_BODY)
    calibrate.add_argument("file", metavar="FILE", nargs="?", help="default: BODY.toml")
    calibrate.add_argument(
        "--overwrite", action="store_true", help="renew FILE, but not its limits"
    )

    accept = command("acceptance", _acceptance, "MOVE a new rig for ten minutes, and report")
    accept.add_argument(
        "profile", metavar="PROFILE", help=f"a TOML file; or, uncalibrated, {_BODY}"
    )
    accept.add_argument("--minutes", type=float, default=10, help="default: 10")
    accept.add_argument("--report", metavar="FILE", help="default: acceptance-DATE-TIME.md")
    accept.add_argument("--yes", action="store_true", help="start at once, and ask nothing")
    accept.add_argument("--simulate", action="store_true", help="try it on simulated servos")

    identify = command("identify", _identify, "MOVE a rig for a minute, to measure it for its twin")
    identify.add_argument("profile", metavar="PROFILE", help="the TOML file that gets the values")
    identify.add_argument("--yes", action="store_true", help="start at once, and ask nothing")
    identify.add_argument(
        "--simulate", action="store_true", help="try it on simulated servos, and store nothing"
    )

    for parser in (doctor, setup, calibrate, accept, identify):
        parser.add_argument("--port", help="default: the adapter that is plugged in")
        parser.add_argument("--ids", type=int, nargs=2, metavar="ID", help="default: 3 4")
        parser.add_argument("--baud", type=int, help="default: 1000000")

    serve = command("virtual-bus", _virtual_bus, "serve simulated servos on a pseudo-terminal")
    serve.add_argument("--body", default="levers", help=f"{_BODY}; default: levers")
    serve.add_argument("--maze", metavar="NAME", help="put a bundled maze under the five-bar")


def _doctor(arguments: argparse.Namespace) -> int:
    try:
        from labkit.bringup import Finding, check_installation, diagnose
        from labkit.rig import Profile
        from labkit.servo import find_adapters
    except ImportError as error:
        remedy = "In the folder of labkit, run `python -m pip install .` with this Python."
        raise LabkitError(f"The installation is incomplete: {error}. {remedy}") from None

    wanted = _with_options(Profile(), arguments)
    statuses = _show(check_installation())
    ports = [arguments.port] if arguments.port else []
    for adapter in [] if ports else find_adapters():
        print(Finding("ok", "Adapter", f"{adapter.name} on {adapter.port}"))
        ports.append(adapter.port)
    if not ports:
        remedy = "If one is plugged in, try another USB cable, or name its port with --port."
        print(Finding("note", "Adapter", "none found; every lab runs without servos", remedy))
    for port in ports:
        statuses += _show(diagnose(port, wanted.ids, wanted.baud))
    failures, warnings = statuses.count("FAIL"), statuses.count("warn")
    print(
        f"\nFailures: {failures}. Warnings: {warnings}."
        if failures + warnings
        else "\nAll is well."
    )
    return 1 if failures else 0


def _show(findings: Iterable["Finding"]) -> list[str]:
    statuses: list[str] = []
    for finding in findings:
        print(finding, flush=True)
        statuses.append(finding.status)
    return statuses


def _setup(arguments: argparse.Namespace) -> None:
    from labkit.bringup import set_up_servos
    from labkit.rig import Profile

    wanted = _with_options(Profile(), arguments)
    set_up_servos(_port(wanted), wanted.ids, wanted.baud, ask=_ask)


def _calibrate(arguments: argparse.Namespace) -> None:
    from labkit.bringup import calibrate_joints
    from labkit.rig import Profile, read_profile

    profile = Profile.default(arguments.body)
    path = as_path(arguments.file or f"{profile.body}.toml")
    if arguments.overwrite and path.exists():
        profile = read_profile(path)
        if profile.body != arguments.body:
            raise FileError(path, f"this is the profile of the {profile.body}. Name another file.")
    else:
        _require_free(path, "Name another file, or pass --overwrite.")
    profile = _with_options(profile, arguments)
    calibrate_joints(_port(profile), profile, ask=_ask).save(path, overwrite=arguments.overwrite)
    print(f"Wrote {path}. Next: labkit acceptance {path}")


def _acceptance(arguments: argparse.Namespace) -> int:
    from labkit.bringup import run_acceptance
    from labkit.rig import as_profile, virtual_bus

    if arguments.simulate and arguments.port:
        raise InputError("--simulate uses no port. Leave out one of the two.")
    profile = _with_options(as_profile(arguments.profile), arguments)
    port = virtual_bus(profile.body, profile=profile) if arguments.simulate else _port(profile)
    path = as_path(arguments.report or time.strftime("acceptance-%Y%m%d-%H%M%S.md"))
    _require_free(path, "Name another with --report.")
    ask = None if arguments.yes or arguments.simulate else _ask
    with _termination_interrupts():
        report = run_acceptance(port, profile, minutes=arguments.minutes, ask=ask)
    write_atomically(path, str(report))
    print(f"\n{'PASSED' if report.passed else 'FAILED'}. The report is {path}")
    return 0 if report.passed else 1


def _identify(arguments: argparse.Namespace) -> None:
    from labkit.bringup import identify_rig
    from labkit.rig import BODIES, as_profile, read_profile, virtual_bus

    if arguments.simulate and arguments.port:
        raise InputError("--simulate uses no port. Leave out one of the two.")
    path = as_path(arguments.profile)
    if arguments.profile in BODIES and not arguments.simulate:
        raise FileError(path, f"name a profile's file. `labkit calibrate {path}` writes one.")
    profile = _with_options(as_profile(arguments.profile), arguments)
    if arguments.simulate:
        print(identify_rig(virtual_bus(profile.body, profile=profile), profile))
        print("\nThese are simulated servos, so nothing was stored.")
        return
    port = _port(profile)
    if not arguments.yes:
        warning = "THE ROBOT WILL MOVE: keep a hand on the switch, and press Enter. "
        _ask(f"{_PREPARE[profile.body]} {warning}")
    with _termination_interrupts():
        found = identify_rig(port, profile)
    print(found)  # first, so that a folder that cannot be written loses nothing
    # Read again: the options are for this run only, and the file may have been edited meanwhile.
    replace(read_profile(path), measured=found.profile.measured).save(path, overwrite=True)
    picture = io.BytesIO()
    found.figure().savefig(picture, format="png")
    fit = write_atomically(
        path.with_name(f"{path.stem}-fit.png"), picture.getvalue(), overwrite=True
    )
    print(f"\nStored in {path}; {fit} shows the fit.")
    print(f"The twin is simulate({profile.body!r}, profile={str(path)!r}).")


def _virtual_bus(arguments: argparse.Namespace) -> None:
    from labkit._errors import require_choice
    from labkit.mechanisms import MAZES
    from labkit.rig import virtual_bus
    from labkit.servo import PseudoTerminal

    options: dict[str, Any] = {}
    if arguments.maze:
        require_choice("--maze", arguments.maze, MAZES)
        if arguments.body != "five-bar":
            raise InputError("Only the five-bar has a maze. Add --body five-bar.")
        options["maze"] = MAZES[arguments.maze]
    bus = virtual_bus(arguments.body, **options)
    with suppress(KeyboardInterrupt), _termination_interrupts(), PseudoTerminal(bus) as terminal:
        print(terminal.path, flush=True)
        print(
            f"Simulated servos 3 and 4 at 1,000,000 baud. In a notebook:\n"
            f'    connect("{terminal.path}", profile="{arguments.body}")\nCtrl-C ends it.',
            file=sys.stderr,
        )
        while True:
            time.sleep(1)


def _with_options(profile: "Profile", arguments: argparse.Namespace) -> "Profile":
    given = {name: getattr(arguments, name) for name in ("port", "ids", "baud")}
    return replace(profile, **{name: value for name, value in given.items() if value is not None})


def _port(profile: "Profile") -> str:
    from labkit.servo import PortError, find_adapters

    ports = [profile.port] if profile.port else [adapter.port for adapter in find_adapters()]
    if not ports:
        raise PortError(
            "No servo adapter is plugged in. Plug one in, or name its port with --port."
        )
    if len(ports) > 1:
        raise PortError(f"There are adapters on {' and '.join(ports)}. Choose one with --port.")
    return ports[0]


def _require_free(path: Path, remedy: str) -> None:
    """Find out before the work, not after it, that its result cannot be saved."""
    if path.exists():
        raise FileError(path, f"this exists already. {remedy}")
    write_atomically(path, "").unlink()


def _ask(question: str) -> str:
    try:
        return input(question)
    except EOFError:
        raise LabkitError("Nobody answered. Run this command in a terminal.") from None


@contextmanager
def _termination_interrupts() -> Iterator[None]:
    """Treat `kill` like Ctrl-C, so that things are put away properly."""
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
