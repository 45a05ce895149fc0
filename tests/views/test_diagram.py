import base64
import io

import numpy as np
import pytest
from PIL import Image

from labkit import InputError
from labkit.views import Diagram


def test_labels_stand_on_the_side_that_is_asked_for():
    diagram = Diagram("Strokes.")
    (sketch,) = diagram.sketches
    sketch.line([(0, 0), (4, 0)], "above")
    sketch.link([(0, 0), (4, 0)], "below", side=-1)
    sketch.arrow((0, 0), (0, 2), "tip")
    sketch.length((4, 0), (4, 2), "right", -0.5)
    diagram.figure.draw_without_rendering()
    to_data = sketch.axes.transData.inverted()
    box = {
        text.get_text(): text.get_window_extent().transformed(to_data) for text in sketch.axes.texts
    }
    assert box["above"].y0 > 0 > box["below"].y1
    assert box["tip"].y0 > 2 and box["right"].x0 > 4.5


def test_it_is_opaque_described_and_not_cut_off():
    diagram = Diagram('A "frame" & its angle.', "Left", "Right")
    for sketch in diagram.sketches:
        sketch.frame((0, 0, 0.5), 1, "A")
        sketch.angle((0, 0), 0, 0.5, 1.5, "a long label outside of everything else")
    data, _ = diagram._repr_mimebundle_()
    assert 'alt="A &quot;frame&quot; &amp; its angle."' in data["text/html"]
    pixels = np.array(Image.open(io.BytesIO(base64.b64decode(data["image/png"]))))
    assert pixels[..., :3].min() == 0
    assert pixels[[0, -1]].min() == pixels[:, [0, -1]].min() == 255


def test_bad_input_is_named():
    with pytest.raises(InputError, match="description"):
        Diagram("")
    (sketch,) = Diagram("Nothing.").sketches
    with pytest.raises(InputError, match="Choose from"):
        sketch.point((0, 0), color="teal")
    with pytest.raises(InputError, match="finite"):
        sketch.line([(0, 0), (np.nan, 1)])
