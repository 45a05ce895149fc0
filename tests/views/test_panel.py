import numpy as np
import pytest

from labkit import InputError
from labkit.views import Choice, Panel, Plot, Slider


def test_values_are_checked_and_whole_numbers_stay_whole():
    panel = Panel(
        lambda n, side: (Plot(), f"{n!r} {side}"),
        n=Slider("N", 0, 5, 2),
        side=Choice("Side", ["a", "b"]),
    )
    panel.set(n=3.0, side="b")
    assert panel.caption == "3 b"
    for bad, says in [({"n": 6}, "outside 0 to 5"), ({"side": "c"}, "Choose"), ({"m": 1}, "name")]:
        with pytest.raises(InputError, match=says):
            panel.set(**bad)


def test_limits_follow_the_finite_data():
    plot = Plot(ylim=(0, 1))
    plot.line([(0, 5), (np.nan, np.nan), (10, 5), (np.inf, 0)])
    assert (plot._message()["xlim"], plot._message()["ylim"]) == ([-0.5, 10.5], [0, 1])
