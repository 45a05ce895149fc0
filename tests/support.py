"""What several test files need."""

import os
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
