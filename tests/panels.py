"""Operating a panel in the browser, from the keyboard."""

from playwright.sync_api import expect

from tests.jupyterlab import TIMEOUT_MS

_LOOK = """panel => [...panel.querySelectorAll('canvas')].map((canvas) => canvas.toDataURL())
    + panel.querySelector('.labkit-caption').textContent"""
_KEYS = {
    "input[type=range]": ["ArrowRight", "PageUp", "End", "Home"],
    "input[type=checkbox]": ["Space"],
    "select": ["ArrowDown", "ArrowUp"],
    ".labkit-point": ["Shift+ArrowRight", "Shift+ArrowUp", "Shift+ArrowLeft"],
}


def look(panel):
    """The pictures and the caption, for comparison."""
    return panel.evaluate(_LOOK)


def press(panel, control, key):
    """Press a key on a control, and wait for Python's answer."""
    control.press(key)
    expect(panel).to_have_attribute("aria-busy", "false", timeout=TIMEOUT_MS)
    assert "Drawing failed" not in (caption := panel.locator(".labkit-caption").inner_text()), (
        caption
    )


def _has_effect(panel, control, keys):
    before = look(panel)
    for key in keys:
        press(panel, control, key)
        if look(panel) != before:
            return True
    return False


def idle_controls(panel):
    """Operate every control, and return the names of those that changed nothing."""
    controls = [(c, keys) for kind, keys in _KEYS.items() for c in panel.locator(kind).all()]
    for _ in range(2):  # One control may matter only after another has been changed.
        controls = [(c, keys) for c, keys in controls if not _has_effect(panel, c, keys)]
    return [
        control.evaluate("c => c.ariaLabel ?? c.parentNode.innerText") for control, _ in controls
    ]
