"""The exercises of lab 09."""

from labkit.labs.lab09._chain import BUILD_MAP
from labkit.labs.lab09._histograms import ANGLE_HISTOGRAM, CORRELATE, CORRELATE_SPECTRA
from labkit.labs.lab09._matcher import MATCH_SCANS
from labkit.labs.lab09._shift import FIND_SHIFT
from labkit.labs.lab09._spacing import SPACING_FOR

TITLE = "Scan matching"
EXERCISES = [
    ANGLE_HISTOGRAM,
    CORRELATE,
    CORRELATE_SPECTRA,
    FIND_SHIFT,
    MATCH_SCANS,
    SPACING_FOR,
    BUILD_MAP,
]
