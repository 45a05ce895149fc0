"""The words that the release took as arguments stay. An unknown word's error lists them."""

import re

import numpy as np
import pytest

from labkit import LabkitError, data, gecko, haptics, mobile, rig, shapes
from tests.released import STORED

MAP = STORED / "map.jsonl.gz"


def scans():
    return data.read_scans(STORED / "drive.jsonl")


def calibrate(method):
    log = mobile.WheelLog([0, 1], [0, 1], [0, 1], np.zeros((2, 3)))
    mobile.calibrate(mobile.DiffDrive(0.1, 0.1, 0.2, 1000), [log], method)


@pytest.mark.parametrize(
    ("call", "released"),
    [
        (rig.simulate, "levers five-bar rover"),
        (lambda word: haptics.explore(rig.simulate("five-bar"), word), "mrc frontier"),
        (lambda word: shapes.compare(*[data.read_map(MAP)] * 2, word), "polar features"),
        (calibrate, "least_squares umbmark"),
        (lambda word: mobile.match(*scans()[:2], method=word), "refined histogram plain"),
        (lambda word: mobile.track(scans(), word), "refined histogram plain"),
        (lambda word: gecko.walk_to((1, 1), word), "tree one-cycle optimal gradient lookahead"),
        (lambda word: gecko.TreePlanner(scaling=word), "notes simulation"),
        (lambda word: data.read_map(MAP, visited=word), "light dark"),
    ],
)
def test_every_choice_stays(call, released):
    with pytest.raises(LabkitError, match="unheard-of") as refusal:
        call("unheard-of")
    assert set(released.split()) <= set(re.findall(r"[\w-]+", str(refusal.value)))
