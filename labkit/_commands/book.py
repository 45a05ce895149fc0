"""labkit book."""

import sys
from argparse import ArgumentParser, Namespace, _SubParsersAction
from contextlib import suppress
from functools import partial
from pathlib import Path

from labkit._files import FileError, as_path


def add_commands(commands: "_SubParsersAction[ArgumentParser]") -> None:
    book = commands.add_parser(
        "book",
        help="build the course as a website",
        description="Run it in a course of your own, and the book has your labs too.",
    )
    book.add_argument("folder", metavar="DIR", type=as_path, help="new, empty, or an earlier book")
    book.add_argument("--only", metavar="LAB", nargs="+", help="leave out all other labs")
    book.set_defaults(run=_book)


def _book(args: Namespace) -> None:
    from labkit.course import build_book, find_course

    course = None
    with suppress(FileError):
        course = find_course(Path.cwd())
    faults = build_book(args.folder, course, only=args.only, say=partial(print, flush=True))
    for fault in faults:
        print(fault, file=sys.stderr)
    print(f"The book is ready. Open {args.folder.resolve() / 'index.html'}")
