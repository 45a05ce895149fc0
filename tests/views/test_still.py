"""The picture that stands in for a panel."""

import base64
import io
import json
import re

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from PIL import Image, ImageColor

from labkit import data
from labkit.rig import simulate
from labkit.views import (
    COLORS,
    Choice,
    LivePanel,
    Panel,
    Plot,
    Point,
    ReplayPanel,
    RoverPanel,
    Slider,
    Toggle,
)
from labkit.views._still.shapes import PAINTERS
from labkit.views._style import assets

RANDOM = np.random.default_rng(0)


def picture_of(panel):
    png = base64.b64decode(panel._repr_mimebundle_()[0]["image/png"])
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)


def painted(paint):
    """Return the x and y, on axes from 0 to 10, of each pixel that has become green."""
    plot = Plot(xlim=(0, 10), ylim=(0, 10), axes=False)
    paint(plot)
    pixels = picture_of(Panel(lambda: plot))
    rows, columns = np.nonzero(abs(pixels - ImageColor.getrgb(COLORS["green"])).max(axis=2) < 90)
    return 10 * (columns - 3.5) / 872, 10 * (315.5 - rows) / 308


@pytest.mark.parametrize(
    ("paint", "box"),
    [
        (lambda p: p.line([(1, 2), (6, 7)], "green"), (1, 6, 2, 7)),
        (lambda p: p.line([(1, 2), (6, 2), (np.nan, 0), (9, 9)], "green"), (1, 6, 2, 2)),
        (lambda p: p.line([(5, 5), (5 + 2e20, 5 + 1e20)], "green"), (5, 10, 5, 7.5)),
        (lambda p: p.line([(1, 5), (6, 5)], "green", arrow=True, width=6), (1, 6, 4.7, 5.3)),
        (lambda p: p.points([(2, 8), (3, 4), (50, 4)], "green"), (2, 3, 4, 8)),
        (lambda p: p.polygon([(1, 1), (4, 1), (4, 3)], "green", alpha=1), (1, 4, 1, 3)),
        (lambda p: p.circle((5, 6), 2, "green", alpha=1), (3, 7, 4, 8)),
        (lambda p: p.bars([2, 4], [3, 6], "green"), (1.1, 4.9, 0, 6)),
        (lambda p: p.image([[0, 1], [0, 0]], (2, 14, 0, 8), "green"), (2, 8, 4, 8)),
        (lambda p: p.text((7, 3), "H", "green"), (7, 7, 2.9, 3.1)),
    ],
)
def test_each_shape_is_painted_where_it_belongs(paint, box):
    x, y = painted(paint)
    assert (x.min(), x.max(), y.min(), y.max()) == pytest.approx(box, abs=0.15)


def test_dashes_leave_gaps_however_short_the_segments():
    for points in [(0, 5), (10, 5)], np.linspace((0, 5), (10, 5), 700):
        x, _ = painted(lambda plot, points=points: plot.line(points, "green", dashed=True))
        assert 0.5 < len(np.unique(x)) / 872 < 0.8


def test_the_still_knows_every_shape_that_the_browser_does():
    assert set(re.findall(r"(?m)^  (\w+)\(pen, ", assets("plot.js"))) == set(PAINTERS)


NUMBERS = st.floats(width=32) | st.floats(-3, 3) | st.integers(-1, 1)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.tuples(NUMBERS, NUMBERS), max_size=5), st.sampled_from([None, (-1, 1)]))
@pytest.mark.filterwarnings("error")
def test_whatever_a_plot_takes_gets_a_still(points, limits):
    plot = Plot("x", "y", xlim=limits, ylim=limits, equal=len(points) % 2 == 1)
    rows = np.reshape(points, (-1, 2))
    plot.line(rows, dashed=True, arrow=True, width=4, label="line")
    plot.points(rows, hollow=True, label="points")
    plot.polygon(rows, label="polygon")
    plot.bars(*rows[np.isfinite(rows[:, 0])].T, label="bars")
    plot.text(rows[:1], "two\nlines")
    if len(rows) > 1:
        plot.image(np.eye(3), rows[:2].T.ravel(), label="image")
    assert picture_of(Panel(lambda: (plot, Plot(width=0)))).min() < 100


@pytest.mark.parametrize(
    "paint",
    [
        lambda plot: plot.image(RANDOM.random((800, 300)), (0, 1, 0, 1)),
        lambda plot: [plot.points(RANDOM.random((3000, 2)), c, size=1) for c in COLORS],
        lambda plot: plot.line(RANDOM.normal(size=(50_000, 2)).cumsum(axis=0)),
    ],
)
def test_even_noise_stays_under_60_kb(paint, monkeypatch):
    plot, outputs = Plot(), []
    paint(plot)
    monkeypatch.setattr(
        "IPython.display.display", lambda *data, **more: outputs.append((data, more))
    )
    Panel(lambda: (plot, "A caption. " * 20), plot_height=500)._ipython_display_()
    assert 10_000 < len(json.dumps(outputs)) < 60_000


def test_the_caption_describes_the_picture_and_the_controls_are_listed():
    panel = Panel(
        lambda **_: (Plot(xlim=(0, 1), ylim=(0, 1)), 'a < b, "so" $1'),
        angle=Slider("Angle", 0, 90, 30, unit="°"),
        side=Choice("<Side>", ["left"]),
        on=Toggle("Walls"),
        spot=Point("Spot", (0.5, 0.5)),
    )
    bundle, metadata = panel._repr_mimebundle_()
    assert bundle["text/plain"] == metadata["image/png"]["alt"] == panel.caption
    assert 'alt="a &lt; b, &quot;so&quot; $1"' in bundle["text/html"]
    assert "Angle: 30° · &lt;Side&gt;: left · Walls: off" in bundle["text/html"]
    assert np.ptp(picture_of(panel), axis=2).max() > 50  # The handle is the only colour.


def test_a_panel_without_a_caption_or_without_plots():
    bundle, _ = Panel(lambda: (Plot("t", "x"), Plot(title="Map")))._repr_mimebundle_()
    assert bundle["text/plain"] == "x against t; Map"
    bundle, _ = Panel(lambda: "Only words.")._repr_mimebundle_()
    assert "image/png" not in bundle and "Only words." in bundle["text/html"]


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: LivePanel(simulate("levers"), lambda reading: (0, 0)), "Simulated levers"),
        (lambda: LivePanel(simulate("five-bar")), "move the rig by hand"),
        (lambda: RoverPanel(simulate("rover"), lambda pose, *_: pose), "Power: 15 %"),
        (lambda: ReplayPanel(data.load("teleoperation")), "Recording: simulated levers"),
    ],
)
def test_every_kind_of_live_panel_has_a_still(build, words):
    panel = build()
    assert words in panel._repr_mimebundle_()[0]["text/html"]
    mechanism = picture_of(panel)[30:265, :500]
    assert (np.ptp(mechanism, axis=2) > 100).sum() > 100
    panel.close()
