"""labkit grade."""

from argparse import ArgumentParser, Namespace, _SubParsersAction

from labkit._files import as_path


def add_commands(commands: "_SubParsersAction[ArgumentParser]") -> None:
    grade = commands.add_parser(
        "grade",
        help="mark a class's notebooks",
        description="Submissions are programs: run this in an account with nothing to lose.",
    )
    grade.add_argument("course", metavar="COURSE", type=as_path, help="laid out if it is missing")
    grade.add_argument(
        "submissions", metavar="SUBMISSIONS", type=as_path, help="has a folder for each student"
    )
    grade.add_argument("--jobs", type=int, help="notebooks at a time (default: one for each core)")
    grade.add_argument(
        "--seconds", type=float, default=30, help="what one statement may compute (default: 30)"
    )
    grade.add_argument(
        "--gigabytes", type=float, default=2, help="the memory of one notebook (default: 2)"
    )
    grade.set_defaults(run=_grade)


def _grade(args: Namespace) -> None:
    from labkit.course import grade

    limits = {"jobs": args.jobs, "seconds": args.seconds, "gigabytes": args.gigabytes}
    print("\n".join(grade(args.course, args.submissions, **limits)))
