"""Moments, the features of a map's islands, and the comparison of two maps."""

from labkit.shapes._compare import Comparison, compare, placings as placings
from labkit.shapes._features import (
    DESCRIPTORS,
    FeatureMatch,
    Features,
    extract_features,
    label_islands,
    match_features,
)
from labkit.shapes._polar import correlate, unroll
from labkit.shapes._tray import straighten
from labkit.shapes._visited import MapError, clean

__all__ = [
    "DESCRIPTORS",
    "Comparison",
    "FeatureMatch",
    "Features",
    "MapError",
    "clean",
    "compare",
    "correlate",
    "extract_features",
    "label_islands",
    "match_features",
    "straighten",
    "unroll",
]
