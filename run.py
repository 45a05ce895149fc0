#!/usr/bin/env python3
"""Start the course, with nothing installed but Python 3.11 to 3.14.

    python3 run.py                 open JupyterLab on your copy of the labs
    python3 run.py test [OPTIONS]  run the tests, or with --lab 07 those of one lab
    python3 run.py COMMAND ...     run `labkit COMMAND ...`, such as doctor or datasets
    python3 run.py install EXTRA   add bags, book, grading, parts or benchmarks

On Windows, type py for python3. The first use makes .venv and needs the network. Later ones do not.
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import re
import signal
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
WINDOWS = sys.platform == "win32"
PYTHON = VENV / ("Scripts/python.exe" if WINDOWS else "bin/python")
EXTRAS = ("bags", "book", "grading", "parts", "benchmarks")
COMMANDS_ON_MY_LABS = ("start", "update", "progress")

WINDOWS_MAX_PATH = 259  # characters, unless long paths are enabled
LONGEST_INSTALLED_PATH = 137  # characters below site-packages; a test holds it
SHORTEN_PATH = (
    r"Move the course to a short path such as C:\labkit, or have an administrator enable long "
    "paths in Windows."
)

# What pip prints, and what it means. The first match counts: whatever keeps pip from the
# package index also makes it say that no version was found.
PIP_FAILURES = {
    r"No space left|not enough space|quota exceeded|WinError 112\]": (
        "the disk is full. Free 1.5 GB, here and in the folder for temporary files."
    ),
    r"Long Path support|name too long|WinError 206\]": f"a path is too long. {SHORTEN_PATH}",
    r"WinError 32\]": (
        "a file is in use. Close JupyterLab, or wait for the virus scanner or OneDrive."
    ),
    r"Permission denied:|Operation not permitted:|Read-only file system|WinError 5\]": (
        "a file may not be written. Close JupyterLab, and keep the course in a folder of your own."
    ),
    r"CERTIFICATE_VERIFY_FAILED|CA certificate bundle": (
        "the package index's certificate is not trusted. Check this computer's date. If your "
        "network inspects traffic, set PIP_CERT to the certificate file of its administrator."
    ),
    r"ProxyError|Tunnel connection failed|connect to proxy": (
        "the proxy refuses or does not answer. Correct HTTPS_PROXY, or use another network."
    ),
    r"ssl module in Python is not available": (
        "this Python has no SSL. Use Anaconda's from its own prompt, or install another."
    ),
    r"DO NOT MATCH THE HASHES|Wheel .* is invalid": (
        f"a download is damaged. Empty pip's cache: {PYTHON} -m pip cache purge"
    ),
    r"connection broken by|ConnectionError|timed out|IncompleteRead|incomplete-download|SSLError": (
        "the network is down or broke off. Connect, and sign in if the Wi-Fi asks for it. "
        "Behind a proxy, set HTTPS_PROXY."
    ),
    # Every Python can install hatchling, and pip asks for it first.
    r"HTTP error \d|No matching distribution found for hatchling": (
        "the package index refuses, or has nothing to offer. Sign in if the Wi-Fi asks for it, "
        f"and see which index is set: {PYTHON} -m pip config list"
    ),
    r"No matching distribution|no matching distributions|requires a different Python": (
        f"a package has no wheel for Python {sys.version.split()[0]} on this system, or your index "
        "lacks it. Use a 64-bit Python from 3.11 to 3.14; on Windows, the one for x64."
    ),
    r"ResolutionImpossible": (
        "the versions that are asked for conflict. Undo any change to constraints.txt and "
        f"pyproject.toml, and look for other constraints: {PYTHON} -m pip config list"
    ),
    r"Failed (building|to build)": (
        "a package has no wheel for this system, and could not be compiled. "
        "docs/installing.md lists the systems that have wheels."
    ),
}


def install(extra: str = "") -> None:
    """Install the tested versions, unless just these are installed for this very folder."""
    stamp, base_stamp = (VENV / f"labkit-{name}.stamp" for name in (extra or "base", "base"))
    if stamp.exists() and stamp.read_text() == fingerprint():
        return
    refuse_long_path()
    # After a failure with one Python, the remedy is often to try another.
    abandoned = not base_stamp.exists() and ask("import sys; print(sys.version)") != sys.version
    if abandoned or not ask("import pip; print(pip.__version__)"):
        create_environment()
    print("Installing the course. This takes a few minutes, once.", flush=True)
    # Compiling would take long, and fail for most. Only the benchmarks may need it.
    wheels = "--prefer-binary" if extra == "benchmarks" else "--only-binary=:all:"
    package = f".[{extra}]" if extra else "."
    if output := pip_install(wheels, "--constraint", "constraints.txt", "--editable", package):
        sys.exit(f"\nThe installation failed: {explain(output)}\nThen run this again.")
    link_course_in_ascii()
    for done in (stamp, base_stamp):
        done.write_text(fingerprint())


def link_course_in_ascii() -> None:
    """Name this folder by a relative path in the file that makes labkit importable.

    It is written as UTF-8, but Python 3.11 on Windows reads it in the local code page, and so
    would lose the course below C:\\Users\\Jürgen.
    """
    if not str(ROOT).isascii():
        for link in VENV.glob("**/site-packages/*labkit_robotics_course.pth"):
            link.write_text(os.path.relpath(ROOT, link.parent), encoding="ascii")


def fingerprint() -> str:
    """What an installation depends on. A system upgrade can swap the Python under it."""
    files = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    python = ask("import sys; print(sys.version_info[:2])")
    return hashlib.sha256(files + os.fsencode(ROOT) + python.encode()).hexdigest()


def ask(code: str) -> str:
    """Return what the environment's Python prints, or nothing if it is missing or fails."""
    try:
        return subprocess.run([PYTHON, "-Ic", code], capture_output=True, text=True).stdout.strip()
    except OSError:
        return ""


def refuse_long_path() -> None:
    room = WINDOWS_MAX_PATH - len("\\.venv\\Lib\\site-packages\\") - LONGEST_INSTALLED_PATH
    if len(str(ROOT)) > room and paths_are_limited():
        sys.exit(
            f"The path {ROOT} is too long for Windows: it has {len(str(ROOT))} characters, and "
            f"the installation needs one of at most {room}.\n{SHORTEN_PATH}"
        )


def paths_are_limited() -> bool:
    if sys.platform != "win32":
        return False
    import winreg

    settings = r"SYSTEM\CurrentControlSet\Control\FileSystem"
    try:
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, settings) as key:
            return winreg.QueryValueEx(key, "LongPathsEnabled")[0] != 1
    except OSError:
        return True


def create_environment() -> None:
    has_pip = importlib.util.find_spec("ensurepip") is not None
    try:
        venv.create(VENV, clear=True, with_pip=has_pip, symlinks=not WINDOWS)
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        details = f"{error} {getattr(error, 'output', b'').decode(errors='replace')}".strip()
        remedy = "Keep the course in a folder of your own on an internal disk, with 1.5 GB free."
        sys.exit(f"Cannot make {VENV}: {details}\n{remedy}")
    if not has_pip:
        add_debians_pip()


def add_debians_pip() -> None:
    """Debian and Ubuntu ship Python without pip. Unpacking their package for it needs no root."""
    print("This Python comes without pip. Fetching the system's package for it.", flush=True)
    try:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            subprocess.run(["apt-get", "-qq", "download", "python3-pip-whl"], cwd=name, check=True)
            subprocess.run(["dpkg-deb", "--extract", *folder.glob("*.deb"), folder], check=True)
            (wheel,) = folder.rglob("pip-*.whl")
            options = ["--isolated", "--quiet", "--no-index", "--no-user"]
            subprocess.run([PYTHON, wheel / "pip", "install", *options, wheel], check=True)
    except (OSError, ValueError, subprocess.CalledProcessError):
        sys.exit(
            "Cannot get pip. Check the network, and on Debian or Ubuntu run:\n"
            "    sudo apt update && sudo apt install python3-venv\nThen run this again."
        )


def pip_install(*arguments: str) -> str:
    """Run pip where the user can watch it. Return its output if it fails, and else nothing."""
    command = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--no-user"]
    lines = []
    with subprocess.Popen(
        [*command, "--no-input", *arguments],
        cwd=ROOT,
        env={**os.environ, "PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "ascii:replace"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="ascii",
        errors="ignore",
    ) as pip:
        for line in pip.stdout or ():
            print(line, end="", flush=True)
            lines.append(line)
    return "".join([*lines, f"pip ended with code {pip.returncode}."]) if pip.returncode else ""


def explain(output: str) -> str:
    """Return why pip failed, and what to do."""
    # pip also calls it a conflict when a pinned version has no wheel. Asking for it alone tells.
    for pin in re.findall(r"requested \(constraint\) (\S+)", output)[:1]:
        output = pip_install("--dry-run", "--no-deps", "--only-binary=:all:", "-q", pin) or output
    for pattern, explanation in PIP_FAILURES.items():
        if re.search(pattern, output):
            return explanation
    return f"pip's own words are above. If they do not help, delete {VENV}."


def hand_over(*arguments: str) -> None:
    """Become the environment's Python, so that Ctrl+C and the exit code are its own."""
    # -P: a student's own random.py in the current folder must not stand in for Python's.
    command = [str(PYTHON), "-P", "-m", *arguments]
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    if not WINDOWS:
        os.execv(PYTHON, command)
    # Windows has no true exec. Stay, and leave Ctrl+C to the child.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


def with_my_labs(arguments: list[str]) -> list[str]:
    """Name the my-labs beside this file, wherever it is run from, unless a folder is named."""
    if not arguments or (arguments[0].startswith("-") and arguments[0] != "--version"):
        arguments = ["start", *arguments]
    command, *rest = arguments
    names_folder = any(
        not word.startswith("-") and arguments[before] != "--port"
        for before, word in enumerate(rest)
    )
    if command in COMMANDS_ON_MY_LABS and not names_folder:
        return [command, str(ROOT / "my-labs"), *rest]
    return arguments


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    command, rest = (arguments[0], arguments[1:]) if arguments else ("", [])
    if command in ("-h", "--help"):
        print(__doc__)
    elif command == "install":
        if not set(rest) <= set(EXTRAS):
            sys.exit(f"The extras are {', '.join(EXTRAS)}.")
        for extra in rest or [""]:
            install(extra)
    elif command == "test":
        install("test")
        os.chdir(ROOT)
        # A notebook's cells share a kernel, so each file stays with one worker.
        by_file = ["--dist=loadfile", "--no-loadscope-reorder"]
        hand_over("pytest", "--numprocesses=auto", "--maxprocesses=4", *by_file, *rest)
    else:
        install("book" if command == "book" else "")
        hand_over("labkit", *with_my_labs(arguments))


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        print("\nInterrupted. Run this again to go on.", file=sys.stderr)
        sys.exit(130)
