"""Touch from motor current: teleoperation, the recurrent controller, and exploration."""

from labkit.haptics._contact import ContactDetector, calibrate_threshold, filter_current
from labkit.haptics._corner import (
    PERIOD as PERIOD,
    RADIUS as RADIUS,
    SENSOR_ANGLE as SENSOR_ANGLE,
    SENSOR_GAIN as SENSOR_GAIN,
    SENSOR_MIDPOINT as SENSOR_MIDPOINT,
    SENSOR_NOISE as SENSOR_NOISE,
    TRACK as TRACK,
    WHEEL_SPEED as WHEEL_SPEED,
    CornerRun,
    corner_starts,
    drive_into_corner,
)
from labkit.haptics._explore import explore
from labkit.haptics._explorer import Cell as Cell, Explorer
from labkit.haptics._frontier import EDGE_MARGIN as EDGE_MARGIN, FrontierExplorer
from labkit.haptics._map import ExploredMap
from labkit.haptics._mrc import (
    RAY_ANGLES as RAY_ANGLES,
    MrcExplorer,
    cast_ray as cast_ray,
    cells_ahead as cells_ahead,
    ray_input as ray_input,
    virtual_drive as virtual_drive,
)
from labkit.haptics._neurons import Network as Network, Pair as Pair, Weights
from labkit.haptics._route import find_frontier as find_frontier, touching as touching
from labkit.haptics._teleoperation import (
    NOMINAL_VOLTS as NOMINAL_VOLTS,
    Teleoperation,
    error_to_line,
)

__all__ = [
    "ContactDetector",
    "CornerRun",
    "ExploredMap",
    "Explorer",
    "FrontierExplorer",
    "MrcExplorer",
    "Teleoperation",
    "Weights",
    "calibrate_threshold",
    "corner_starts",
    "drive_into_corner",
    "error_to_line",
    "explore",
    "filter_current",
]
