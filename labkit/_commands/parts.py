"""`labkit parts`: write the files to print or cut."""

import argparse
from pathlib import Path
from typing import Any


def add_commands(subparsers: Any) -> None:
    """Add `labkit parts`."""
    parser = subparsers.add_parser("parts", help="write the robots' parts as STL and SVG files")
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument("--maze", metavar="FILE", type=Path, help="write only this maze (TOML)")
    parser.add_argument("--fit", metavar="FILE", help="your measurements (TOML)")
    parser.add_argument("--overwrite", action="store_true", help="replace files of the same name")
    parser.set_defaults(run=_parts)


def _parts(arguments: argparse.Namespace) -> None:
    from labkit.parts import Fit, read_fit, read_maze, servo_screws, write_maze, write_parts

    fit = read_fit(arguments.fit) if arguments.fit else Fit()
    if arguments.maze:
        maze, path = read_maze(arguments.maze), arguments.folder / arguments.maze.stem
        files = write_maze(path, maze, fit, overwrite=arguments.overwrite)
    else:
        files = write_parts(arguments.folder, fit, overwrite=arguments.overwrite)
    print(*files, sep="\n")
    if not arguments.maze:
        print(
            f"With a sheet of {fit.sheet_mm:g} mm, buy eight of each:",
            *servo_screws(fit),
            sep="\n  ",
        )
        print("Make the gauge first, and try it.")
