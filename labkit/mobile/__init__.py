"""Wheeled robots: odometry, laser scans, obstacle avoidance, scan matching and maps."""

from labkit.mobile._laser.avoidance import (
    NEAR as NEAR,
    Command as Command,
    Strategy as Strategy,
    choose_turn as choose_turn,
    count_sectors as count_sectors,
    steer_away,
    three_sectors,
)
from labkit.mobile._laser.drive import (
    PERIOD as PERIOD,
    TOP_SPEED as TOP_SPEED,
    TOP_TURN_RATE as TOP_TURN_RATE,
    Drive,
    limited as limited,
)
from labkit.mobile._laser.rooms import ROOMS, Laser, Room
from labkit.mobile._laser.scan import (
    Scan,
    apparent_max_range as apparent_max_range,
    require_scans as require_scans,
)
from labkit.mobile._maps.evaluation import key_scans, success_rate, trajectory_error
from labkit.mobile._maps.grid import (
    FREE as FREE,
    OCCUPIED as OCCUPIED,
    OccupancyGrid,
    occupancy_grid,
)
from labkit.mobile._maps.histograms import Histograms
from labkit.mobile._maps.loops import ClosedLoops, close_loops
from labkit.mobile._maps.matching import TRUSTED as TRUSTED, Match, MatchError, match
from labkit.mobile._maps.plain import (
    CELL as CELL,
    CELLS as CELLS,
    SHIFT_WINDOW as SHIFT_WINDOW,
    TURN_WINDOW as TURN_WINDOW,
    angle_histogram as angle_histogram,
    correlate as correlate,
    main_axis as main_axis,
    offset_histogram as offset_histogram,
    peak_near as peak_near,
)
from labkit.mobile._maps.pose_graph import (
    Edge as Edge,
    PoseGraph as PoseGraph,
    chi_squared as chi_squared,
)
from labkit.mobile._maps.refinement import Refiner as Refiner
from labkit.mobile._maps.surface import Surface as Surface
from labkit.mobile._maps.tracking import Track, track
from labkit.mobile._wheels.calibration import calibrate
from labkit.mobile._wheels.diff_drive import DiffDrive
from labkit.mobile._wheels.log import WheelLog, tracked as tracked
from labkit.mobile._wheels.odometry import arc_step, dead_reckon, final_error
from labkit.mobile._wheels.simulation import simulate_wheels

__all__ = [
    "ROOMS",
    "ClosedLoops",
    "DiffDrive",
    "Drive",
    "Histograms",
    "Laser",
    "Match",
    "MatchError",
    "OccupancyGrid",
    "Room",
    "Scan",
    "Track",
    "WheelLog",
    "arc_step",
    "calibrate",
    "close_loops",
    "dead_reckon",
    "final_error",
    "key_scans",
    "match",
    "occupancy_grid",
    "simulate_wheels",
    "steer_away",
    "success_rate",
    "three_sectors",
    "track",
    "trajectory_error",
]
