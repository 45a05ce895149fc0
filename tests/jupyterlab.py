"""JupyterLab as `labkit start` serves it, driven in Chromium."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from urllib.parse import urlsplit

import nbformat

TIMEOUT_MS = 180_000
_RED = '[data-mime-type$=".error"], [data-mime-type$=".stderr"]'
_SETTINGS = {
    # Every cell in the page at once, so that tests can find what is off the screen.
    "@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"},
    "@jupyterlab/docmanager-extension/plugin": {"autosave": False},
}


class NoBrowser(Exception):
    pass


@contextmanager
def chromium():
    """The system's Chromium, or else the one that Playwright installed."""
    from playwright.sync_api import Error, sync_playwright

    system = shutil.which("chromium") or shutil.which("google-chrome")
    # Nothing but this machine resolves, so a stray request is seen but cannot leave.
    flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=system, args=flags)
        except Error as error:
            raise NoBrowser(f"needs Chromium: {error.message.splitlines()[0]}") from None
        yield browser
        browser.close()


class Server:
    """`labkit start` in a scratch folder, with Jupyter settings of its own."""

    def __init__(self, scratch):
        self.folder, self.log = scratch / "labs", scratch / "server.log"
        for plugin, settings in _SETTINGS.items():
            path = scratch / "config/lab/user-settings" / f"{plugin}.jupyterlab-settings"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(settings))
        private = {
            f"JUPYTER_{n.upper()}_DIR": str(scratch / n) for n in ("config", "data", "runtime")
        }
        environment = {**os.environ, **private, "IPYTHONDIR": str(scratch / "ipython")}
        environment.pop("LABKIT_GRADED", None)
        command = [sys.executable, "-m", "labkit", "start", self.folder, "--no-browser", "--port=0"]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=log, env=environment)

    def __enter__(self):
        deadline = time.monotonic() + TIMEOUT_MS / 1000
        address = r"(http://127\.0\.0\.1:[1-9]\d*)/\S*\?token=(\w+)"
        while not (found := re.search(address, self.log.read_text())):
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.__exit__()
                raise RuntimeError(f"JupyterLab did not start:\n{self.log.read_text()}")
            time.sleep(0.1)
        self.url, self.token = found.groups()
        return self

    def __exit__(self, *_):
        self.process.send_signal(signal.SIGTERM)
        self.process.wait(60)


class Notebook:
    """An open notebook on a 1366 x 768 screen. `page` is Playwright's."""

    def __init__(self, browser, server, source, through=None):
        """Open a copy of the notebook at a path, or a new one from a list of code cells.

        In the list, a cell from nbformat stays as it is. `through` is the address of a proxy.
        """
        if isinstance(source, list):
            self.path = server.folder / f"test-{uuid.uuid4().hex[:8]}.ipynb"
            cells = [nbformat.v4.new_code_cell(c) if isinstance(c, str) else c for c in source]
            notebook = nbformat.v4.new_notebook(cells=cells)
            notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
            nbformat.write(notebook, self.path)
        else:
            self.path = server.folder / source.name
            self.path.write_bytes(source.read_bytes())
        self.server, self.outside_requests, self.errors = server, [], []
        self.context = browser.new_context(viewport={"width": 1366, "height": 768})
        self.context.set_default_timeout(TIMEOUT_MS)
        self.page = self.context.new_page()
        self.context.on("request", self._note)
        self.page.on("websocket", self._note)
        self.page.on("pageerror", lambda error: self.errors.append(str(error.stack)))
        place = f"lab/workspaces/{uuid.uuid4().hex}/tree/{self.path.name}"
        self.page.goto(f"{through or server.url}/{place}?token={server.token}")
        self.page.locator("#jp-main-statusbar").get_by_text("| Idle").wait_for()
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")
        self.panels = self.page.locator(".labkit-panel")

    def _note(self, request):
        url = urlsplit(request.url)
        if url.scheme not in ("blob", "data") and url.hostname != "127.0.0.1":
            self.outside_requests.append(request.url)

    def menu(self, title, *items):
        """Choose from the menu bar: menu("Kernel", "Interrupt Kernel")."""
        self.page.locator(".lm-MenuBar-itemLabel").get_by_text(title, exact=True).click()
        for item in items:
            self.page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()

    def run_cell(self, index):
        """Start the code cell with this index, and do not wait for it."""
        self.page.locator(".jp-CodeCell .jp-InputPrompt").nth(index).click()
        self.page.keyboard.press("Control+Enter")

    def run_all(self):
        """Run every cell, and wait until the last has finished or one has failed."""
        self.menu("Run", "Run All Cells")
        self.page.wait_for_function(
            """(red) => {
                const prompts = [...document.querySelectorAll('.jp-CodeCell .jp-InputPrompt')];
                const marks = prompts.map((prompt) => prompt.textContent[1]);
                return !marks.includes('*') && (document.querySelector(red) || marks.at(-1) > ' ');
            }""",
            arg=_RED,
            polling=200,
        )
        # A widget appears a moment after its cell has finished.
        self.page.wait_for_function(
            """() => !document.querySelector('.jp-OutputArea-output.lm-Panel:empty') &&
            [...document.querySelectorAll('.jp-OutputArea-output.lm-Panel > *')]
                .every((widget) => widget.querySelector('canvas, button'))""",
            polling=200,
        )

    def save(self):
        """Press Ctrl+S wherever the focus is, and wait until the file is written."""
        before = self.path.stat().st_mtime_ns
        for _ in range(20):  # JupyterLab ignores the keys until its last save is complete.
            self.page.keyboard.press("Control+s")
            for _ in range(15):
                self.page.wait_for_timeout(100)
                if self.path.stat().st_mtime_ns != before and self.path.read_bytes()[-2:] == b"}\n":
                    return
        focus = self.page.evaluate("document.activeElement.outerHTML")
        raise AssertionError(f"Ctrl+S does not save while the focus is on {focus:.200}")

    def complaints(self):
        """Tracebacks and warnings in the outputs."""
        return self.page.locator(_RED).all_inner_texts()

    def close(self):
        api, token = f"{self.server.url}/api/sessions", {"token": self.server.token}
        for session in self.context.request.get(api, params=token).json():
            if session["path"] == self.path.name:
                self.context.request.delete(f"{api}/{session['id']}", params=token)
        self.context.close()
