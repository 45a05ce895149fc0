"""The `labkit` command."""

import argparse
import importlib
import io
import pkgutil
import sys
from collections.abc import Sequence
from importlib.metadata import version

from labkit import _commands
from labkit._errors import LabkitError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one subcommand, and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding.lower() != "utf-8":
        sys.stdout.reconfigure(errors="replace")  # Windows pipes have a code page without θ or Ł.
    parser = argparse.ArgumentParser(prog="labkit", description="The labkit robotics course.")
    parser.add_argument("--version", action="version", version=version("labkit-robotics-course"))
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in pkgutil.iter_modules(_commands.__path__):
        importlib.import_module(f"{_commands.__name__}.{module.name}").add_commands(commands)
    args = parser.parse_args(arguments)
    try:
        return args.run(args) or 0
    except LabkitError as error:
        print(f"labkit: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
