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


@pytest.mark.parametrize(
    ("numbers", "step"),
    [
        ((0, 0.5, 0), 0.01),
        ((0, 1, 0.5), 0.02),
        ((0, 1, 0.25), 0.01),
        ((0.0, 1.0, 0.0), 0.02),
        ((0, 10, 2.5), 0.1),
        ((0.5, 100, 50), 0.5),
        ((-np.pi, np.pi, 0), 0.1),
        ((0, 3e-7, 1e-7), 5e-9),
        ((0, 1, 0), 1),
        ((0, np.int64(4), 0), 1),
        ((0, 99.5, 10.0), 1),
    ],
)
def test_a_slider_chooses_its_step_and_keeps_its_value(numbers, step):
    slider = Slider("x", *numbers)
    value = Panel(lambda x: Plot(), x=slider).values["x"]
    assert (slider.step, value) == (step, numbers[2])
    assert isinstance(value, int) == (step == 1)


def test_a_value_between_two_steps_is_not_rounded():
    panel = Panel(lambda x: Plot(), x=Slider("x", 0, 10, 2.5, step=1))
    assert panel.values == {"x": 2.5}
    panel.set(x=7.25)
    assert panel.values == {"x": 7.25}


def test_a_step_is_kept_unless_the_slider_could_not_move():
    assert Slider("x", 0, 0.5, 0, step=0.5).step == 0.5
    assert Slider("x", 0, 0.5, 0, step=1).step == 0.01
    for numbers, step in [((0, 1, 0), 0), ((1, 1, 1), None), ((0, np.inf, 0), None)]:
        with pytest.raises(InputError):
            Slider("x", *numbers, step=step)


def test_limits_follow_the_finite_data():
    plot = Plot(ylim=(0, 1))
    plot.line([(0, 5), (np.nan, np.nan), (10, 5), (np.inf, 0)])
    assert (plot._message()["xlim"], plot._message()["ylim"]) == ([-0.5, 10.5], [0, 1])
