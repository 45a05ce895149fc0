"""Settings for all tests, the notebooks that nbval runs among them."""

import os
import sys
import tempfile

import pytest

from tests.support import LABS, NO_TEST_DATA, ROOT

# The files with a test for each lab, without the browser's.
FOR_EACH_LAB = {"test_exercises", "test_lab_style", "test_full_marks", "test_real_labs"}

# Tests run side by side, and threads within each would only get in one another's way.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
# nbgrader starts programs of this environment by name, even if it has not been activated.
os.environ["PATH"] = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """Grade the solutions, so that any check that is not right fails its cell."""
    os.environ["LABKIT_GRADED"] = "1" if item.path.parent.name == "solutions" else "0"


def pytest_addoption(parser):
    numbers = [lab[:2] for lab in LABS]
    parser.addoption("--lab", choices=numbers, help="check only this lab, without the browser")


def _is_of_lab(path, number):
    return f"lab{number}" in path.relative_to(ROOT).parts or path.name.startswith(f"{number}-")


def pytest_ignore_collect(collection_path, config):
    """For one lab, do not even import the other tests: that alone takes seconds."""
    path, number = collection_path, config.getoption("lab")
    if number and path.is_file() and not (_is_of_lab(path, number) or path.stem in FOR_EACH_LAB):
        return True
    return None


def pytest_configure(config):
    """Keep the user's own downloads out of the tests."""
    cache = tempfile.TemporaryDirectory()
    config.add_cleanup(cache.cleanup)
    os.environ["LABKIT_CACHE"] = cache.name
    os.environ.pop("LABKIT_SHARED_CACHE", None)


def pytest_collection_modifyitems(config, items):
    if number := config.getoption("lab"):
        items[:] = [
            item
            for item in items
            if _is_of_lab(item.path, number)
            or (hasattr(item, "callspec") and item.callspec.params["lab"].startswith(number))
        ]
    # Start the longest files first, so that the other workers are not left waiting for them.
    items.sort(key=lambda item: item.path.name not in ("test_labs_in_browser.py", "test_site.py"))


def _lacks_test_data(report):
    return isinstance(report.longrepr, tuple) and NO_TEST_DATA in report.longrepr[-1]


def _no_skips_in_ci(report):
    if report.skipped and os.environ.get("CI") and not _lacks_test_data(report):
        report.outcome, report.longrepr = "failed", f"In CI a skip fails: {report.longrepr}"
        vars(report).pop("wasxfail", None)  # or pytest would not count the failure
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _no_skips_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _no_skips_in_ci((yield))


def pytest_terminal_summary(terminalreporter):
    if count := sum(map(_lacks_test_data, terminalreporter.stats.get("skipped", []))):
        terminalreporter.section("no test data", yellow=True)
        terminalreporter.line(
            f"Skipped {count} that need other people's recordings, which are not in the "
            "repository.\nTo run them, set LABKIT_TEST_DATA to their folder."
        )
