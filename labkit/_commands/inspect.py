"""`labkit inspect`: say how a file is understood."""

import argparse
import io
import sys
from typing import Any


def add_commands(subparsers: Any) -> None:
    """Add `labkit inspect`."""
    parser = subparsers.add_parser(
        "inspect", help="say how a file is understood", argument_default=argparse.SUPPRESS
    )
    parser.add_argument("path", metavar="FILE", help="a log, table, bag, map or recording")
    parser.add_argument(
        "--plot", action="store_true", help="draw it, as FILE.plot.png in the current folder"
    )
    add = parser.add_argument_group("what a reader takes as name=value").add_argument
    add("--kind", help="wheels, scans, map, run, recording, pressures or profile")
    add("--columns", help='titles in file order, such as "time (ms), left, right"')
    add("--counts", choices=["per_sample", "cumulative"])
    add("--wrap", type=float, help="the number of values that a counter has")
    add("--time-unit", choices=["s", "ms", "us", "ns"])
    add("--topic", help="a bag's LaserScan or JointState topic")
    add("--odometry", metavar="TOPIC")
    add("--joints", nargs=2, metavar=("LEFT", "RIGHT"))
    add("--angles", nargs=2, type=float, metavar=("FIRST", "LAST"), help="of the beams, in radians")
    add("--clockwise", action=argparse.BooleanOptionalAction, help="the sense of a table's angles")
    add("--reference", metavar="FILE", help="a corrected laser log")
    add("--visited", choices=["light", "dark"])
    parser.set_defaults(run=_inspect)


def _inspect(arguments: argparse.Namespace) -> int:
    from labkit._files import write_atomically
    from labkit.data import inspect

    options = {
        name: value for name, value in vars(arguments).items() if name not in ("run", "plot")
    }
    report = inspect(**options)
    encoding = sys.stdout.encoding or "utf-8"  # A Windows console lacks some of a file's letters.
    print(str(report).encode(encoding, "replace").decode(encoding))
    if report.guesses or report.problem:
        print('\nAn argument such as time_unit="ms" is, for this command, --time-unit ms.')
    if "plot" in arguments and not report.problem:
        report.plot().savefig(picture := io.BytesIO(), format="png", dpi=150)
        name = f"{report.path.resolve().name}.plot.png"
        print(f"Wrote {write_atomically(name, picture.getvalue(), overwrite=True)}")
    return 1 if report.problem else 0
