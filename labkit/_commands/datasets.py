"""`labkit datasets`: list, show, fetch, add and remake data sets, and export recordings."""

import argparse
from typing import Any


def add_commands(subparsers: Any) -> None:
    """Add `labkit datasets` and its subcommands."""
    parser = subparsers.add_parser("datasets", help="list, fetch or add data sets")
    parser.set_defaults(run=_list)
    commands = parser.add_subparsers(metavar="COMMAND")
    commands.add_parser("list", help="list the data sets, and say which are here")

    show = commands.add_parser("show", help="print a data set's card")
    show.add_argument("name", metavar="NAME")
    show.set_defaults(run=_show)

    fetch = commands.add_parser("fetch", help="download real recordings")
    fetch.add_argument("names", nargs="*", metavar="NAME", help="default: all of them")
    fetch.add_argument("--mirror", metavar="URL", help="a web server that serves a filled cache")
    fetch.set_defaults(run=_fetch)

    add = commands.add_parser("add", help="take the same files from a folder or a USB stick")
    add.add_argument("source", metavar="FOLDER", help="searched to any depth; or a single file")
    add.set_defaults(run=_add)

    for command in (fetch, add):
        command.add_argument("--to", metavar="FOLDER", help="fill this cache instead of your own")

    remake = commands.add_parser("remake", help="make a bundled set again from its seed")
    remake.add_argument("name", metavar="NAME")
    remake.add_argument("folder", metavar="FOLDER")
    remake.set_defaults(run=_remake)

    export = commands.add_parser("export", help="write a recording as a CSV file")
    export.add_argument("recording", metavar="RECORDING")
    export.add_argument("csv", metavar="CSV")
    export.set_defaults(run=_export)


def _list(_: argparse.Namespace) -> None:
    from labkit.data import available, catalogue, own_cache, shared_cache

    rows = [("Name", "Labs", "Origin", "State", "Title")]
    for name, card in sorted(catalogue().items(), key=lambda item: item[1].labs):
        state = "bundled" if card.is_bundled else "here" if available(name) else "not fetched"
        labs = " ".join(f"{lab:02}" for lab in card.labs)
        rows.append((name, labs, card.origin, state, card.title))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    print(f"\nDownloads go to {own_cache()}")
    if shared := shared_cache():
        print(f"The shared cache is {shared}" + ("" if shared.is_dir() else ", which is missing"))


def _show(arguments: argparse.Namespace) -> None:
    from labkit.data import card

    print(card(arguments.name))


def _fetch(arguments: argparse.Namespace) -> None:
    from labkit.data import card, catalogue, fetch

    cards = [card(name) for name in arguments.names]
    for entry in cards or [entry for entry in catalogue().values() if not entry.is_bundled]:
        path = fetch(entry.name, mirror=arguments.mirror, to=arguments.to)
        print(f"{entry.name} is at {path}\n  Credit: {entry.credit}\n  Licence: {entry.licence}")


def _add(arguments: argparse.Namespace) -> int:
    from labkit.data import add

    found = add(arguments.source, to=arguments.to)
    for name, lacking in found.items():
        if lacking:
            print(f"{name} still lacks {len(lacking)} of its files, such as {lacking[0]}")
        else:
            print(f"{name} is ready")
    return 1 if any(found.values()) else 0


def _remake(arguments: argparse.Namespace) -> None:
    from labkit.data import remake

    print(f"Made {remake(arguments.name, arguments.folder)}")


def _export(arguments: argparse.Namespace) -> None:
    from labkit.data import read_recording

    print(f"Wrote {read_recording(arguments.recording).to_csv(arguments.csv)}")
