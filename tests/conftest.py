"""Fixtures for tests in a real browser."""

import pytest

from tests.jupyterlab import NoBrowser, Notebook, Server, chromium


@pytest.fixture(scope="module")
def browser():
    try:
        with chromium() as browser:
            yield browser
    except NoBrowser as reason:
        pytest.skip(str(reason))


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("jupyterlab")) as server:
        yield server


@pytest.fixture
def open_notebook(browser, server):
    """Opens a notebook file, or a list of code cells, in JupyterLab."""
    opened = []

    def open_notebook(source, **options):
        opened.append(Notebook(browser, server, source, **options))
        return opened[-1]

    yield open_notebook
    for notebook in opened:
        notebook.close()
    assert [url for notebook in opened for url in notebook.outside_requests] == []
