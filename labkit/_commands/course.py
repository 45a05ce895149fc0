"""labkit start, update, progress and release."""

from argparse import ArgumentParser, Namespace, _SubParsersAction
from pathlib import Path

from labkit._files import as_path


def add_commands(commands: "_SubParsersAction[ArgumentParser]") -> None:
    start = commands.add_parser("start", help="put the labs in a folder and open JupyterLab there")
    start.add_argument("folder", metavar="DIR", nargs="?", default="my-labs", type=as_path)
    start.add_argument("--copy-only", action="store_true", help="do not open JupyterLab")
    start.add_argument("--no-browser", action="store_true", help="only print JupyterLab's address")
    start.add_argument("--port", type=int, help="the port for JupyterLab")
    start.set_defaults(run=_start)

    update = commands.add_parser("update", help="bring your labs up to date, keeping your work")
    update.add_argument("folder", metavar="DIR", nargs="?", type=as_path)
    update.set_defaults(run=_update)

    progress = commands.add_parser("progress", help="show which exercises you have passed")
    progress.add_argument("folder", metavar="DIR", nargs="?", type=as_path)
    progress.set_defaults(run=_progress)

    release = commands.add_parser("release", help="generate notebooks/ from solutions/")
    mode = release.add_mutually_exclusive_group()
    mode.add_argument("--check", action="store_true", help="change nothing; fail if they differ")
    mode.add_argument("--nbgrader", metavar="DIR", type=as_path, help="lay out a graded course")
    release.set_defaults(run=_release)


def _start(args: Namespace) -> None:
    from labkit.course import copy_course, open_jupyterlab

    print(copy_course(args.folder), flush=True)
    if not args.copy_only:
        open_jupyterlab(args.folder, port=args.port, browser=not args.no_browser)


def _update(args: Namespace) -> int:
    from labkit.course import update_course

    report = update_course(_labs_folder(args))
    print(report)
    return 1 if report.unwritten else 0


def _labs_folder(args: Namespace) -> Path:
    return args.folder or Path("my-labs" if Path("my-labs").is_dir() else ".")


def _progress(args: Namespace) -> None:
    from labkit.course import progress

    print(progress(_labs_folder(args)))


def _release(args: Namespace) -> int:
    from labkit.course import find_course, lay_out, outdated, release

    if args.nbgrader:
        print("\n".join(lay_out(args.nbgrader)))
        return 0
    course = find_course(Path.cwd())
    if args.check:
        names = (path.relative_to(course).as_posix() for path in outdated(course))
        report = [f"{name} differs. Run: labkit release" for name in names]
    else:
        report = release(course)
    print("\n".join(report) or "notebooks/ is up to date.")
    return 1 if args.check and report else 0
