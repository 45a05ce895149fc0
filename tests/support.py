"""What several test files need."""

import importlib.util
import os
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
LABS = sorted(path.stem for path in (ROOT / "solutions").glob("*.ipynb"))

NO_TEST_DATA = "needs the test data"


def shared_data(name=""):
    """A file or folder of other people's recordings, which are not in the repository.

    In a clone that has none of them the test skips, and this is the only skip that CI allows.
    """
    __tracebackhide__ = True  # so that the report names the test, not this line
    named = os.environ.get("LABKIT_TEST_DATA")
    folder = Path(named or ROOT.parent / "shared" / "data")
    if not named and not folder.exists():
        pytest.skip(f"{NO_TEST_DATA} {name}".strip(), allow_module_level=True)
    if not (folder / name).exists():
        pytest.fail(f"{folder / name} is missing. Add it, or correct LABKIT_TEST_DATA.")
    return (folder / name).resolve()


def load_script(path):
    """Import a script that is in no package."""
    spec = importlib.util.spec_from_file_location(path.stem, path)
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    return script


def make_wheel(folder, name, *metadata, version="1.0", tag="py3-none-any"):
    """Write the wheel of an empty package, with these lines in its metadata."""
    about = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}", *metadata]
    files = {
        "METADATA": "\n".join(about) + "\n",
        "WHEEL": f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n",
        "RECORD": "",
    }
    with zipfile.ZipFile(folder / f"{name}-{version}-{tag}.whl", "w") as wheel:
        for file, text in files.items():
            wheel.writestr(f"{name}-{version}.dist-info/{file}", text)
