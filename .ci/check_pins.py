"""Check that constraints.txt installs, from wheels alone, on every system and Python we claim.

    .venv/bin/python .ci/check_pins.py

It needs the network. uv resolves, because pip can only follow this system's own dependencies.
"""

import os
import subprocess
import sys
import textwrap
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from importlib.metadata import distributions
from itertools import product
from pathlib import Path

from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name
from packaging.version import Version

PYTHONS = ("3.11.0", "3.12.0", "3.13.0", "3.14.0")
SYSTEMS = {
    "Linux": "x86_64-manylinux_2_28",
    "Linux on ARM": "aarch64-manylinux_2_28",
    "Windows": "x86_64-pc-windows-msvc",
    "macOS on Intel": "x86_64-apple-darwin",
    "macOS on Apple silicon": "aarch64-apple-darwin",
}
OLDEST_MACOS = "13.0"
# The libraries that the benchmarks compare with publish wheels for fewer systems and Pythons.
LIMITED_EXTRAS = {"benchmarks": set(product(("Linux", "Windows"), PYTHONS[:3]))}


class Unresolvable(Exception):
    """uv's reason why the pins cannot be installed."""


def read_pins(text: str) -> dict[str, Version]:
    pins = (line.partition("#")[0].strip().partition("==") for line in text.splitlines())
    return {canonicalize_name(name): Version(version) for name, _, version in pins if name}


def resolve(project: Path, system: str, python: str) -> dict[str, Version]:
    """Return what the project and its extras would install there."""
    settings = tomllib.loads((project / "pyproject.toml").read_text(encoding="utf-8"))
    extras = [
        f"--extra={extra}"
        for extra in settings["project"].get("optional-dependencies", {})
        if extra not in LIMITED_EXTRAS or (system, python) in LIMITED_EXTRAS[extra]
    ]
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", *extras]
    command += ["--constraints=constraints.txt", "--only-binary=:all:", "--system-certs"]
    command += [f"--python-platform={SYSTEMS[system]}", f"--python-version={python}"]
    command += ["--no-python-downloads", "--color=never"]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    result = subprocess.run(
        command, cwd=project, env=environment, capture_output=True, encoding="utf-8"
    )
    if result.returncode:
        lines = result.stderr.strip().splitlines()
        raise Unresolvable("\n".join(line for line in lines if not line.startswith("warning:")))
    return read_pins(result.stdout)


def refusals(needed: dict[str, Version], python: str) -> Iterator[str]:
    """uv overlooks a limit such as "<3.14", which pip obeys. So ask what is installed here."""
    for (name, version), allowed in _installed_limits().items():
        if needed.get(name) == version and python not in allowed:
            yield f"{name}=={version} needs Python {allowed}."


@cache
def _installed_limits() -> dict[tuple[str, Version], SpecifierSet]:
    return {
        (canonicalize_name(about["Name"]), Version(about["Version"])): SpecifierSet(
            about["Requires-Python"]
        )
        for about in (package.metadata for package in distributions())
        if "Requires-Python" in about
    }


def problems(project: Path) -> list[str]:
    """Return all that is wrong with the project's pins, each with where it shows."""
    pins = read_pins((project / "constraints.txt").read_text(encoding="utf-8"))
    places: dict[str, list[str]] = defaultdict(list)
    unused, all_resolved = set(pins), True
    for system, python in product(SYSTEMS, PYTHONS):
        try:
            needed = resolve(project, system, python)
        except Unresolvable as reason:
            found, all_resolved = [str(reason)], False
        else:
            found = [f"{name}=={needed[name]} is not pinned." for name in needed.keys() - pins]
            found += refusals(needed, python)
            unused -= needed.keys()
        for problem in found:
            places[problem].append(f"{system}, Python {python}")
    report = [f"{'; '.join(at)}:\n{textwrap.indent(what, '    ')}" for what, at in places.items()]
    if all_resolved:
        report += [f"{name} is pinned, but nothing needs it." for name in sorted(unused)]
    return report


if __name__ == "__main__":
    if report := problems(Path(__file__).resolve().parent.parent):
        sys.exit("\n\n".join(report))
    print(f"The pins have wheels for Python {PYTHONS[0]} to {PYTHONS[-1]} on", ", ".join(SYSTEMS))
