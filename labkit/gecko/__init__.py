"""Lars Schiller's soft gecko robot: its pose model, gait laws and planners.

Unlike the rest of labkit, this package works in degrees, as the gait laws do. Lengths are in
legs, except under ROBOT, where they are in centimetres. SymPy is in `labkit.gecko.symbolic`.
"""

from labkit.gecko._gaits import (
    ALL_FEET,
    DIAGONAL_A,
    DIAGONAL_B,
    PATTERNS,
    Command,
    Law as Law,
    cycle,
    first_guess_law,
    low_stress_law,
    main_law,
    mirror,
    robot_law,
    straight_law,
    stride,
)
from labkit.gecko._lookahead import LookaheadPlanner
from labkit.gecko._optimal import GradientPlanner, GridPlanner, RulePlanner
from labkit.gecko._planner import Candidate, Decision, Planner
from labkit.gecko._pose import FIT, PLANNING, ROBOT, Model, Pose
from labkit.gecko._prediction import cycle_motion, goal_after, one_cycle_cost, squared_distance
from labkit.gecko._pressures import CHAMBERS, PressureCalibration
from labkit.gecko._step import PoseError, held_feet as held_feet, step, stress
from labkit.gecko._sweep import Sweep, best_extra, sweep
from labkit.gecko._tree import TREE, TreePlanner
from labkit.gecko._trip import Trip, stages as stages, walk_to
from labkit.gecko._walk import Walk, as_commands as as_commands, walk

__all__ = [
    "ALL_FEET",
    "CHAMBERS",
    "DIAGONAL_A",
    "DIAGONAL_B",
    "FIT",
    "PATTERNS",
    "PLANNING",
    "ROBOT",
    "TREE",
    "Candidate",
    "Command",
    "Decision",
    "GradientPlanner",
    "GridPlanner",
    "LookaheadPlanner",
    "Model",
    "Planner",
    "Pose",
    "PoseError",
    "PressureCalibration",
    "RulePlanner",
    "Sweep",
    "TreePlanner",
    "Trip",
    "Walk",
    "best_extra",
    "cycle",
    "cycle_motion",
    "first_guess_law",
    "goal_after",
    "low_stress_law",
    "main_law",
    "mirror",
    "one_cycle_cost",
    "robot_law",
    "squared_distance",
    "step",
    "straight_law",
    "stress",
    "stride",
    "sweep",
    "walk",
    "walk_to",
]
