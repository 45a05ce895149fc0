"""The simulator's dimensions in millimetres. No part has a copy of its own."""

from labkit import mechanisms, rig
from labkit.rig import OBSTACLE_HALF_WIDTH

LINKAGE = mechanisms.FiveBar()

CRANK = 1000 * LINKAGE.crank
COUPLER = 1000 * LINKAGE.coupler
SPAN = 1000 * LINKAGE.base
MAZE_Y = 1000 * mechanisms.MAZE_CENTRE[1]
MAZE_SIDE = 1000 * mechanisms.MAZE_SIDE
PROBE = 2000 * mechanisms.PROBE_RADIUS
LEVER = 1000 * rig.LEVER_LENGTH
OBSTACLE_REACH = OBSTACLE_HALF_WIDTH  # rad, from the obstacle to a lever that touches it
WHEEL = 1000 * rig.WHEEL_DIAMETER
TRACK = 1000 * rig.TRACK
