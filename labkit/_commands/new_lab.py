"""labkit new-lab."""

from argparse import ArgumentParser, Namespace, _SubParsersAction

from labkit._files import as_path


def add_commands(commands: "_SubParsersAction[ArgumentParser]") -> None:
    parser = commands.add_parser("new-lab", help="write a small working lab to make your own")
    parser.add_argument("folder", metavar="FOLDER", type=as_path, help="your course's folder")
    parser.add_argument("name", metavar="NAME", help="such as 13-pendulum")
    parser.set_defaults(run=_new_lab)


def _new_lab(args: Namespace) -> None:
    from labkit.course import new_lab

    for path in new_lab(args.folder, args.name):
        print(f"Wrote {path}")
    print(f"To make the students' version, run this in {args.folder}: labkit release")
